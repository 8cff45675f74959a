// One cause gives one finding, and hides no other.
import { beforeEach, describe, expect, test } from 'vitest';
import { skipWaits } from '../support/skipped-waits.ts';
import { problems, withStatus } from './judging.ts';
import { crash, entries, failed, judgeSmall, onAnswer, rule } from './small-server.ts';

beforeEach(skipWaits);

const ON_THE_IRD = [
  '9.2/directory',
  '9.2.2/default-map',
  '9.2.2/entry',
  '9.2.2/cost-type-names',
  '9.2.2/uses-exist',
  '10.7/cost-type',
  '11.2.3.4/one-cost-type',
  '11.3.2.4/capabilities',
  '11.3.2.5/uses',
];
const ALL_COSTS_WRONG = ({ json }) => Object.assign(json['cost-map'].low ?? {}, { low: 0.5 });

test('an answer nested twice and empty hides none of five faults about errors and inputs', async () => {
  const about = [
    '8.3.7/unknown-members',
    '8.5.2/syntax',
    '8.5.2/missing-field',
    '8.5.2/invalid-type',
    '11.5.1.3/ignores-description',
    '11.5.1.6/format',
  ];
  const result = await judgeSmall(
    {
      ecs(reply) {
        const { status, json, sent } = reply;
        if (status === 200) json['endpoint-cost-map'] = { 'endpoint-cost-map': {} };
        if (status === 200 && /"description"|"x-/.test(sent)) crash(reply);
        if (status === 400)
          json.meta.code = json.meta.code === 'E_INVALID_FIELD_VALUE' ? json.meta.code : 'E_INVALID_FIELD_VALUE';
      },
    },
    { about },
  );
  expect(failed(result)).toEqual(about);
});

test('an answer that cannot be read hides no wrong error, and no refusal', async () => {
  const about = ['8.2/json', '8.5.2/syntax', '11.3.2.3/absent-pids'];
  const result = await judgeSmall(
    {
      filter(reply) {
        if (reply.status === 200) reply.text = 'OK';
        if (reply.input && !reply.input.pids) crash(reply);
        if (reply.json.meta.code === 'E_SYNTAX') reply.json.meta.code = 'E_MISSING_FIELD';
      },
    },
    { about },
  );
  expect(failed(result)).toEqual(about);
});

test('a resource with no capabilities that takes only small requests is still tested', async () => {
  const about = ['8.5.2/missing-field', '9.2.2/serves-post', '11.5.1.4/capabilities'];
  const result = await judgeSmall(
    {
      ...entries(({ ecs }) => delete ecs.capabilities),
      ecs(reply) {
        if (reply.input && reply.sent.match(/"ipv\d:/g).length > 3) crash(reply);
        if (reply.json.meta.code === 'E_MISSING_FIELD') reply.json.meta.code = 'E_SYNTAX';
      },
    },
    { about: [...about, '11.5.1.6/only-asked-pairs'] },
  );
  expect(failed(result)).toEqual(about);
  expect(rule(result, '11.5.1.6/only-asked-pairs').passedOn).toEqual(['ecs']);
});

describe('a bad prefix', () => {
  const withPrefixes = (...ipv4) => ({ net: ({ json }) => Object.assign(json['network-map'].high, { ipv4 }) });

  test('hides no gap that it could not have filled', async () => {
    const result = await judgeSmall(withPrefixes('128.0.0.0/2', '10.0.0.0/33'), {
      only: ['rfc7285/10.4.4', 'rfc7285/11.2.2/complete'],
    });
    expect(failed(result)).toEqual(['10.4.4/prefix', '11.2.2/complete']);
  });

  test('causes no second failure where it could have', async () => {
    const result = await judgeSmall(withPrefixes('128.0.0.0/1x'), {
      about: ['10.4.4/prefix', '11.2.2/longest-prefix', '11.2.2/complete'],
    });
    expect(failed(result)).toEqual(['10.4.4/prefix']);
    expect(rule(result, '11.2.2/longest-prefix').status).toBe('pass');
    expect(rule(result, '11.2.2/complete').gaps[0].reason).toContain('10.4.4/prefix');
  });
});

test.for([
  ['a row that is a number', (costs) => Object.assign(costs, { high: 7 }), '11.2.3.6/format'],
  ['a cost that is null', (costs) => Object.assign(costs.high, { low: null }), '6.1.2.1/numbers'],
])('%s spoils no other cost', async ([, spoil, id]) => {
  const costs = ({ json }) => spoil(json['cost-map']);
  const about = [id, '11.3.2.6/matches-full-map'];
  expect(failed(await judgeSmall({ costs }, { about }))).toEqual([id]);
  const both = await judgeSmall({ costs: (reply) => [costs, ALL_COSTS_WRONG].map((edit) => edit(reply)) }, { about });
  expect(failed(both)).toEqual(about);
});

test.for(
  Object.entries({
    'no uri': ({ costs }) => delete costs.uri,
    '"url" for "uri"': ({ costs }) => Object.assign(costs, { url: costs.uri, uri: undefined }),
    'no media type': ({ filter }) => delete filter['media-type'],
    'no media type on the network map': ({ net }) => delete net['media-type'],
    'no "accepts"': ({ filter }) => delete filter.accepts,
    'no "uses"': ({ filter }) => delete filter.uses,
    'a "uses" that names nothing': ({ filter }) => Object.assign(filter, { uses: ['gone'] }),
    'no capabilities': ({ costs }) => delete costs.capabilities,
    'an undefined cost type': ({ filter }) => Object.assign(filter.capabilities, { 'cost-type-names': ['gone'] }),
    'an entry in an array': (all) => Object.assign(all, { filter: [all.filter] }),
    'an entry nested twice': (all) => Object.assign(all, { filter: { filter: all.filter } }),
    'cost types in an array': (_, { meta }) => Object.assign(meta, { 'cost-types': [meta['cost-types']] }),
    '"meta" in an array': (_, ird) => Object.assign(ird, { meta: [ird.meta] }),
    '"resources" nested twice': (resources, ird) => Object.assign(ird, { resources: { resources } }),
    '"resources" misspelt': (resources, ird) => Object.assign(ird, { resource: resources, resources: undefined }),
  }),
)('an IRD with %s is one failure, and hides no wrong cost', async ([, edit]) => {
  const result = await judgeSmall(
    { ...entries(edit), costs: ALL_COSTS_WRONG },
    { about: [...ON_THE_IRD, '11.3.2.6/matches-full-map'] },
  );
  expect(failed(result), problems(result).join('\n')).toEqual([expect.any(String), expect.any(String)]);
  expect(failed(result)).toContain('11.3.2.6/matches-full-map');
});

test('beside an entry that cannot be read, what the server lacks is still said', async () => {
  const result = await judgeSmall(
    entries((all) => Object.assign(all, { lookup: undefined, mystery: { uri: '/nothing' } })),
    { only: [] },
  );
  expect(failed(result)).toEqual(['9.2.2/entry', '11.4.1.4/pid-for-every-map']);
  expect(result.requirements.find(({ id }) => id === 'rfc8895/6.2/opens').status).toBe('not-applicable');
});

test('a refused guess is no finding', async () => {
  const result = await judgeSmall(
    { ...entries(({ lookup }) => delete lookup['media-type']), lookup: crash },
    { about: ['9.2.2/entry', '9.2.2/serves-post'] },
  );
  expect(failed(result)).toEqual(['9.2.2/entry']);
});

test('a dead network map hides no fault of its filter', async () => {
  const about = ['9.2.2/serves-get', '11.3.1.6/ignores-unknown-pids'];
  const result = await judgeSmall(
    {
      net: crash,
      ...onAnswer('part', (reply) => reply.sent.includes('unknown-') && crash(reply)),
    },
    { about },
  );
  expect(failed(result)).toEqual(about);
});

describe('a rule does not pass while a finding shows it broken', () => {
  test.for([
    [
      '8.2/unique-keys',
      {
        directory: (reply) =>
          Object.assign(reply, { text: JSON.stringify(reply.json).replace('"net":{', '"net":{},"net":{') }),
      },
    ],
    [
      '8.2/unique-keys',
      onAnswer(
        'lookup',
        (reply) =>
          new Set(reply.input.endpoints).size < reply.input.endpoints.length &&
          Object.assign(reply, { text: JSON.stringify(reply.json).replace(/("ipv4:[\d.]+":\{.*?\})/, '$1,$1') }),
      ),
    ],
    ['8.4/meta', { costs: ({ json }) => delete json.meta }],
    [
      '8.5/status',
      {
        part: (reply) =>
          reply.sent === '<not json>' &&
          Object.assign(reply, { status: 200, type: 'application/alto-networkmap+json', json: { 'network-map': {} } }),
      },
    ],
  ])('%s', async ([id, edits]) => {
    const result = await judgeSmall(edits, { about: [id, '11.4.1.3/repeated-endpoints'] });
    expect(failed(result)).not.toEqual([]);
    expect(withStatus(result, 'pass')).not.toContain(`rfc7285/${id}`);
  });
});

describe('a message says what came', () => {
  const findingOn = async (id, edits) => rule(await judgeSmall(edits, { only: [`rfc7285/${id}`] }), id).findings[0];

  test('an empty map is no empty array', async () => {
    const empty = onAnswer('part', ({ json }) => Object.assign(json, { 'network-map': {} }));
    expect((await findingOn('11.3.1.6/matches-full-map', empty)).actual).toBe('nothing');
  });

  test('a string is no array', async () => {
    const edits = { net: ({ json }) => Object.assign(json.meta.vtag, { 'resource-id': 'other' }) };
    expect((await findingOn('11.2.1.6/vtag', edits)).actual).toBe('"other"');
  });

  test('a body that is encoded twice has no backslashes', async () => {
    const { aborted } = await judgeSmall({
      directory: (reply) => Object.assign(reply, { json: JSON.stringify(reply.json) }),
    });
    expect(aborted.message).toContain('{"meta":{');
  });

  test('a reason names its own cause, once', async () => {
    const result = await judgeSmall({ ...entries((all) => delete all.lookup), filter: crash, part: crash, ecs: crash });
    expect(rule(result, '8.3.5/tls').reason).toBe('No request used TLS: give an https URL.');
    expect(rule(result, '8.5.2/syntax').reason).toBe(
      'Blocked by the failure of rfc7285/9.2.2/serves-post on ecs, filter, part.',
    );
  });
});

test.for([
  [{ nobody: {} }, /"nobody".*no IRD lists/],
  [{ net: {} }, /"net".*takes no input/],
  [{ part: { pids: [] } }, /"part".*ourselves/],
  [{ ecs: { endpoints: ['ipv4:192.0.2.1'] } }, /"ecs".*"srcs"/],
  [{ lookup: { endpoints: ['10.9.8.7', 'ipv4:999.1.1.1', 'ipv4:10.9.8.7'] } }, /\["10.9.8.7","ipv4:999.1.1.1"\]/],
])('the input %j gets a warning, and fails nothing', async ([inputs, warning]) => {
  const result = await judgeSmall({}, { inputs, only: ['rfc7285/9.2.2'] });
  expect([failed(result), result.warnings]).toEqual([[], [expect.stringMatching(warning)]]);
});
