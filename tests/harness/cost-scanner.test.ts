import fc from 'fast-check';
import { expect, test } from 'vitest';
import { repeatedKeys } from '../../harness/json/repeated-keys.ts';
import { scanCosts } from '../../suites/rfc7285/messages/cost-scanner.ts';

const space = fc.constantFrom('', '', ' ', '\n\t');
const spaced = (text) => fc.tuple(space, text, space).map((parts) => parts.join(''));
const object = (name, value) =>
  fc
    .array(fc.tuple(spaced(name), spaced(value)), { maxLength: 4 })
    .map((members) => `{${members.map((member) => member.join(':'))}}`);
const message = (name, value) =>
  object(name, object(name, value)).map((costs) => `{"meta":{"cost-map":"\\"}"},"cost-map":${costs},"x":1}`);

const names = fc.constantFrom('"a"', '"ab"', '"b"', '""', '"7"', '"__proto__"', '"a b"', '"c"');
const numbers = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  fc.stringMatching(/^-?(0|[1-9]\d{0,17})(\.\d{1,16})?([eE][+-]?\d)?$/),
  fc.stringMatching(/^\d\.\d{1,3}$/),
);

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function expectAsJsonParse(text, { costs, rest }) {
  const { 'cost-map': rows, ...others } = JSON.parse(text);
  expect([...repeatedKeys(Buffer.from(text))]).toEqual([]);
  expect(JSON.parse(rest)).toEqual({ ...others, 'cost-map': {} });
  expect(costs.sources.toSorted()).toEqual(Object.keys(rows).sort());
  expect(costs.size).toBe(Object.values(rows).flatMap(Object.keys).length);
  for (const [src, row] of Object.entries(rows))
    for (const [dst, value] of Object.entries(row)) expect(costs.get(src, dst)).toBe(value);
}

test('an ordinary cost map is scanned to just what JSON.parse gives', () => {
  fc.assert(
    fc.property(message(names, numbers), (text) => {
      const scanned = scanCosts(Buffer.from(text));
      if ([...repeatedKeys(Buffer.from(text))].length > 0) expect(scanned).toBeUndefined();
      else expectAsJsonParse(text, scanned);
    }),
    { seed: 1, numRuns: 1500 },
  );
});

test('no damage gets past the scanner', () => {
  const stray = fc.constantFrom('', ...'0-+.e,:"{}[] \\é\u0001', 'null', '\\u0061');
  fc.assert(
    fc.property(message(names, numbers), fc.nat(), fc.nat(1), stray, (whole, place, cut, inserted) => {
      const at = place % whole.length;
      const text = whole.slice(0, at) + inserted + whole.slice(at + cut);
      const scanned = scanCosts(Buffer.from(text));
      if (scanned && parsed(scanned.rest.toString()) !== undefined) expectAsJsonParse(text, scanned);
    }),
    { seed: 1, numRuns: 4000 },
  );
});

test.for(['- 1', '--1', '01', '1.', '.5', '1.2.3', '+1', '1e', '-'])('%j is no number', (text) => {
  expect(scanCosts(Buffer.from(`{"cost-map":{"a":{"b":${text}}}}`))).toBeUndefined();
});
