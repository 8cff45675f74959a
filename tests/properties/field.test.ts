// What a property map in the field really does, on a server that shares nothing with the reference server.
import { isIP } from 'node:net';
import { beforeEach, expect, test } from 'vitest';
import { rfc9240 } from '../../suites/rfc9240/index.ts';
import { problems, requirement, withStatus } from '../suite/judging.ts';
import { crash, judgeSmall } from '../suite/small-server.ts';
import { skipWaits } from '../support/skipped-waits.ts';

beforeEach(skipWaits);

const MAP = 'application/alto-propmap+json';
const ENTRY = { 'media-type': MAP, accepts: 'application/alto-propmapparams+json' };
const PLACE = '.priv:place';
const LONG = 'x'.repeat(100);
const PLACES = [
  ['0.0.0.0/1', { lat: 59.9, lon: 10.8 }],
  ['128.0.0.0/1', { lat: 41.9, lon: 12.5 }],
];

function isEntity(id) {
  const [, address = '', length = 32] = /^ipv4:([^/]*)(?:\/(\d+))?$/.exec(id) ?? [];
  return isIP(address) === 4 && length <= 32;
}

function placesIn(id) {
  if (id.endsWith('/0')) return PLACES.map(([prefix, place]) => [`ipv4:${prefix}`, place]);
  return [[id, PLACES[Number.parseInt(id.slice(5), 10) < 128 ? 0 : 1][1]]];
}

const refusal = (meta) => ({ status: 400, type: 'application/alto-error+json', json: { meta } });
const invalid = (field, value) => refusal({ code: 'E_INVALID_FIELD_VALUE', field, value });

/** With no habits it is lawful: it has no "meta", and its values are objects. */
function answer({ entities, properties }, habits) {
  const has = (habit) => habits.includes(habit);
  if (entities === undefined)
    return has('crashes') ? crash({}) : refusal({ code: 'E_MISSING_FIELD', field: 'entities' });
  if (has('crashes') && entities.some((id) => !id.includes(':'))) return crash({});
  const kept = entities.filter((id) => !has('drops other domains') || id.startsWith('ipv4:'));
  const culprit = kept.find((id) => !isEntity(id) && !(has('echoes') && id.startsWith('ipv4:')));
  if (culprit !== undefined) return invalid('entities', culprit);
  const unknown = properties?.find((name) => name !== PLACE);
  if (unknown !== undefined && !has('ignores properties')) return invalid('properties', unknown);
  const asked = entities.length > 0 || has('empty gives nothing') ? kept : ['ipv4:0.0.0.0/0'];
  const valuesOf = (place) => (properties || has('ignores properties') ? { [PLACE]: place } : {});
  const listed = asked.flatMap(placesIn).map(([id, place]) => [id, valuesOf(place)]);
  return { status: 200, type: MAP, json: { 'property-map': Object.fromEntries(listed) } };
}

function judgeField(...habits) {
  const edits = {
    directory({ json: { resources } }) {
      resources.places = { uri: '/places', ...ENTRY, capabilities: { mappings: { ipv4: [PLACE] } } };
      if (habits.includes('bare entry')) resources.bare = { uri: '/bare', ...ENTRY };
    },
    places: (reply) => Object.assign(reply, { text: undefined }, answer(JSON.parse(reply.sent), habits)),
    bare: crash,
  };
  return judgeSmall(edits, { only: ['rfc9240'], fuzzRuns: 10 });
}

const failed = (result) => withStatus(result, 'fail', 'error').map((id) => id.replace('rfc9240/', ''));

const BROKEN_BY = {
  'bare entry': ['8.4/mappings'],
  'ignores properties': ['8.3/no-properties', '8.6/invalid-property'],
  'empty gives nothing': ['8.3/empty-entities'],
  'drops other domains': ['8.6/invalid-entity'],
  echoes: ['8.6/invalid-entity'],
  crashes: ['8.6/invalid-entity', '8.6/missing-entities'],
};

test('a map with no "meta", and with objects as values, passes', async () => {
  const result = await judgeField();
  expect(problems(result)).toEqual([]);
  expect(withStatus(result, 'pass')).toEqual(
    expect.arrayContaining(['rfc9240/7.6/format', 'rfc9240/8.6/inherited-values', 'rfc9240/8.3/no-properties']),
  );
});

test.for(Object.entries(BROKEN_BY))('"%s" fails only its own rules', async ([habit, rules]) => {
  const result = await judgeField(habit);
  expect(failed(result).sort(), problems(result).join('\n')).toEqual(rules);
});

test('an entry with no capabilities leaves the other map tested', async () => {
  const { status } = requirement(await judgeField('bare entry'), 'rfc9240/8.6/invalid-property');
  expect(status).toBe('pass');
});

test('values do not pass where the whole answer has none to compare them with', async () => {
  expect(requirement(await judgeField('empty gives nothing'), 'rfc9240/8.6/inherited-values')).toMatchObject({
    status: 'untested',
    reason: expect.stringContaining('rfc9240/8.3/empty-entities'),
  });
});

test('one run shows all of these faults', async () => {
  const result = await judgeField(...Object.keys(BROKEN_BY));
  const rules = [...new Set(Object.values(BROKEN_BY).flat())];
  expect(failed(result).sort(), problems(result).join('\n')).toEqual(rules.sort());
});

test('no rule applies to a server with no property map, which is asked only for its IRD', async () => {
  const asked = new Set();
  const result = await judgeSmall({ any: ({ id }) => asked.add(id) }, { only: ['rfc9240'], fuzzRuns: 10 });
  const testable = rfc9240.requirements.filter((each) => each.testable);
  expect(testable.filter(({ id }) => requirement(result, id).status !== 'not-applicable')).toEqual([]);
  expect([...asked]).toEqual(['directory']);
});

test.for([
  [{ notes: LONG, floor: 1 }, { notes: LONG, floor: 2 }, 'at /floor it has 2, not 1'],
  [[LONG, 'roof'], [LONG], 'it lacks "roof"'],
  [[LONG], [LONG, 'roof'], 'it also has "roof"'],
])('a finding about long values that start alike says where they differ (%#)', async ([whole, named, words]) => {
  const edits = {
    directory({ json: { resources } }) {
      resources.places = { uri: '/places', ...ENTRY, capabilities: { mappings: { ipv4: [PLACE] } } };
    },
    places(reply) {
      const { entities } = JSON.parse(reply.sent);
      const [ids, place] = entities.length > 0 ? [entities, named] : [['ipv4:0.0.0.0/0'], whole];
      const json = { 'property-map': Object.fromEntries(ids.map((id) => [id, { [PLACE]: place }])) };
      Object.assign(reply, { text: undefined, status: 200, type: MAP, json });
    },
  };
  const rule = 'rfc9240/8.6/inherited-values';
  const result = await judgeSmall(edits, { only: [rule], fuzzRuns: 0 });
  expect(requirement(result, rule).findings[0].message).toContain(words);
});
