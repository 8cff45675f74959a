import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { validate } from '../../library/index.ts';
import { catalogue } from '../../suites/index.ts';
import { fileOf, MESSAGES, schemaOf } from '../../tools/message-schemas/index.ts';
import { ROOT } from '../cli/command.ts';
import { THOROUGH } from '../support/thorough.ts';
import { edited } from './damage.ts';
import { VALID } from './messages.ts';

const numRuns = THOROUGH ? 600 : 60;
const read = (file) => JSON.parse(readFileSync(join(ROOT, file), 'utf8'));

test('each media type has a schema file that is current', () => {
  const files = readdirSync(join(ROOT, 'schemas')).filter((name) => name.startsWith('alto-'));
  expect(files.toSorted()).toEqual(
    Object.keys(VALID)
      .map((name) => `alto-${name}.schema.json`)
      .toSorted(),
  );
  for (const message of MESSAGES) expect(read(fileOf(message))).toEqual(schemaOf(message));
});

describe.for(Object.entries(VALID))('alto-%s', ([name, valid]) => {
  const schema = read(`schemas/alto-${name}.schema.json`);
  const unstated = schema.description.match(/rfc\d+\/[\w./-]+/g) ?? [];
  const ajv = addFormats(new Ajv({ strictTypes: true }));

  async function verdictsOn(message) {
    const { findings } = await validate({ body: JSON.stringify(message), type: schema.title });
    const broken = findings.filter(({ severity }) => severity === 'error').map(({ requirement }) => requirement);
    return { accepted: ajv.validate(schema, message), broken, stated: broken.filter((id) => !unstated.includes(id)) };
  }

  test('names real requirements as those that it cannot state', () => {
    expect(catalogue.map(({ id }) => id)).toEqual(expect.arrayContaining(unstated));
  });

  test('schema and reader accept valid messages, also with an unknown member', async () => {
    const property = fc.asyncProperty(valid, fc.boolean(), async (message, extended) => {
      const verdicts = await verdictsOn(extended ? { ...message, 'x-unknown': [1] } : message);
      expect(verdicts).toMatchObject({ accepted: true, stated: [] });
    });
    await fc.assert(property, { seed: 1, numRuns: numRuns / 4 });
  });

  test('schema and reader agree on edited messages', async () => {
    let refused = 0;
    const property = fc.asyncProperty(edited(valid), async (message) => {
      const { accepted, broken, stated } = await verdictsOn(message);
      if (accepted) expect(stated).toEqual([]);
      else expect(broken).not.toEqual([]);
      if (!accepted) refused++;
    });
    await fc.assert(property, { seed: 1, numRuns });
    expect(refused).toBeGreaterThan(numRuns / 5);
    expect(refused).toBeLessThan(numRuns);
  });
});

test.for([
  [{ 'one.pid': {}, 'max-reservable-bandwidth': '{}' }, true],
  [{ 'one.pid': {}, 'max-reservable-bandwidth': 5 }, false],
])('schema and reader take {} for a value only in a property map that has no values: %j', async ([values, isValid]) => {
  const schema = read('schemas/alto-propmap.schema.json');
  const body = { meta: {}, 'property-map': { 'ipv4:192.0.2.1': values } };
  expect(new Ajv().validate(schema, body)).toBe(isValid);
  expect((await validate({ body })).gate.exitCode).toBe(isValid ? 0 : 1);
});

const costMap = (type, cost, meta = {}) => ({
  meta: { 'dependent-vtags': [{ 'resource-id': 'map', tag: '1' }], 'cost-type': type, ...meta },
  'cost-map': { a: { b: cost } },
});
const costType = (mode, metric) => ({ 'cost-mode': mode, 'cost-metric': metric });
const RANKS = costType('ordinal', 'routingcost');

// The property lets these rules off, since a schema states only a part of each.
test.for([
  ['a number as text', costMap(costType('numerical', 'routingcost'), '1')],
  ['a fraction as a rank', costMap(RANKS, 1.5)],
  ['a negative delay', costMap(costType('numerical', 'delay-rt:p95'), -1)],
  ['half a hop', costMap(costType('numerical', 'hopcount'), 0.5)],
  ['an element with a dot', costMap(costType('array', 'ane-path'), ['.ane:x'])],
  ['a single cost among several', costMap({}, 1, { 'multi-cost-types': [RANKS] })],
  ['a negative rank among ranks', costMap({}, [1, -1], { 'multi-cost-types': [RANKS, costType('ordinal', 'tput')] })],
  ['a percentile that is no number', costMap(costType('numerical', 'delay-rt:p05'), 1)],
])('schema and reader refuse %s', async ([, body]) => {
  const schema = read('schemas/alto-costmap.schema.json');
  expect(new Ajv().validate(schema, body)).toBe(false);
  expect((await validate({ body, type: schema.title })).gate.exitCode).toBe(1);
});
