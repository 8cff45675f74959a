// Our inheritance against a model that tries every block for every address.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Observations, Recorder } from '../../harness/index.ts';
import { chainText, propertyDifference, propertyMapComparison, readEntities } from '../../suites/rfc9240/index.ts';

const SIZE = 16;
const OFFSETS = [...Array(SIZE).keys()];
const PROPERTIES = ['.priv:a', '.priv:b'];
const RUNS = { seed: 9240, numRuns: 150 };

function read(entities) {
  const recorder = new Recorder(new Observations(), 'map');
  return readEntities({ 'property-map': entities }, { recorder });
}

/** The blocks of sixteen addresses, as an offset and a size. */
const SPANS = [1, 2, 4, 8, 16].flatMap((size) => OFFSETS.filter((at) => at % size === 0).map((at) => ({ at, size })));
const holds = (outer, inner) => outer.at <= inner.at && inner.at + inner.size <= outer.at + outer.size;
const addressesOf = ({ at, size }) => OFFSETS.slice(at, at + size).map((each) => ({ at: each, size: 1 }));
const ADDRESSES = addressesOf({ at: 0, size: SIZE });

function modelValue(blocks, span, property) {
  const naming = blocks.filter((block) => holds(block, span) && property in block.values);
  return naming.sort((a, b) => a.size - b.size)[0]?.values[property] ?? undefined;
}

const meaningOf = (blocks) =>
  JSON.stringify(PROPERTIES.map((name) => ADDRESSES.map((address) => modelValue(blocks, address, name))));

function flattened(blocks) {
  const valuesAt = (address) => PROPERTIES.map((name) => [name, modelValue(blocks, address, name) ?? null]);
  return ADDRESSES.map((address) => ({ ...address, values: Object.fromEntries(valuesAt(address)) }));
}

const value = fc.constantFrom('x', 0, false, null, { deep: [1] });
const values = fc.record(Object.fromEntries(PROPERTIES.map((name) => [name, value])), { requiredKeys: [] });
const block = fc.tuple(fc.constantFrom(...SPANS), values).map(([span, own]) => ({ ...span, values: own }));
const blockLists = fc.uniqueArray(block, { maxLength: 14, size: 'max', selector: ({ at, size }) => `${at}/${size}` });

// IPv6 addresses that lie this close are one and the same as floating-point numbers.
describe.for([
  ['the first IPv4 addresses', 32, (at) => `ipv4:0.0.0.${at}`],
  ['the last IPv4 addresses', 32, (at) => `ipv4:255.255.255.${240 + at}`],
  ['IPv6 addresses', 128, (at) => `ipv6:2001:db8::${(0x10 + at).toString(16)}`],
])('among %s', ([, bits, addressAt]) => {
  const idOf = ({ at, size }) => `${addressAt(at)}/${bits - Math.log2(size)}`;
  const contentOf = (blocks) => read(Object.fromEntries(blocks.map((each) => [idOf(each), each.values])));
  const forAll = (...args) => fc.assert(fc.property(...args), RUNS);

  test('every block and address has the value of the smallest block around it that names the property', () =>
    forAll(blockLists, (blocks) => {
      const map = contentOf(blocks).properties;
      const all = (find) => PROPERTIES.map((name) => SPANS.map((span) => find(span, name)));
      expect(all((span, name) => map.valueOf(idOf(span), name))).toEqual(
        all((span, name) => modelValue(blocks, span, name)),
      );
    }));

  test('a block is covered if each of its addresses is held, and overlaps if any is', () =>
    forAll(blockLists, fc.constantFrom(...SPANS), (blocks, asked) => {
      const map = contentOf(blocks).properties;
      const { domain, span } = map.parser.parse(idOf(asked));
      const held = addressesOf(asked).map((address) => blocks.some((each) => holds(each, address)));
      expect(map.tableOf(domain).covers(span)).toBe(held.every(Boolean));
      expect(map.tableOf(domain).overlaps(span)).toBe(held.some(Boolean));
    }));

  test('two maps differ exactly if some address does, and the difference names such an address', () =>
    forAll(blockLists, block, fc.boolean(), (blocks, change, flatten) => {
      const changed = [change, ...blocks.filter((each) => idOf(each) !== idOf(change))];
      const contents = [blocks, flatten ? flattened(changed) : changed].map(contentOf);
      const difference = propertyDifference(contents[0].properties, contents[1].properties);
      const isSame = meaningOf(blocks) === meaningOf(changed);
      const [a, b] = contents.map((content) => JSON.stringify([...propertyMapComparison.canonical(content)]));
      expect([difference === undefined, a === b]).toEqual([isSame, isSame]);
      if (!difference) return;
      const [, id, property] = difference.path;
      const address = ADDRESSES.find(({ at }) => addressAt(at) === id.split('/')[0]);
      expect(modelValue(blocks, address, property)).not.toEqual(modelValue(changed, address, property));
    }));

  test('a null counts only where the block would inherit a value without it', () =>
    forAll(blockLists, (blocks) => {
      const stopping = blocks.flatMap((each) => {
        const others = blocks.filter((other) => other !== each);
        const stops = (name) => each.values[name] === null && modelValue(others, each, name) !== undefined;
        return PROPERTIES.filter(stops).map((name) => ['property-map', idOf(each), name]);
      });
      expect(contentOf(blocks).nulls.toSorted()).toEqual(stopping.sort());
    }));
});

test('a chain runs from the entity outwards, and ends at the block that decides', () => {
  const { properties } = read({
    'ipv4:0.0.0.0/0': { '.priv:a': 'hidden' },
    'ipv4:192.0.0.0/8': { '.priv:a': 'outer' },
    'ipv4:192.0.2.0/24': { '.priv:b': 1 },
  });
  expect(chainText(properties, properties.parser.parse('ipv4:192.0.2.1'), '.priv:a')).toBe(
    'ipv4:192.0.2.0/24 does not name it → ipv4:192.0.0.0/8 has "outer"',
  );
});
