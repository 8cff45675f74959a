// What servers in the field really do, lawful or not.
import { beforeEach, describe, expect, test } from 'vitest';
import { skipWaits } from '../support/skipped-waits.ts';
import { problems, withStatus } from './judging.ts';
import { crash, entries, failed, judgeSmall, onAnswer, onError, rule, vtag } from './small-server.ts';

beforeEach(skipWaits);

function inHigh(ipv4) {
  const edit = ({ json }) => json['network-map']?.high?.ipv4 && Object.assign(json['network-map'].high, { ipv4 });
  return { net: edit, part: edit };
}

let requests = 0;

/** The edit, the rules that it fails, what the first finding says, and any other rule whose check shows it. */
const FAULTS = {
  'no default map': [
    { directory: ({ json }) => delete json.meta['default-alto-network-map'] },
    ['9.2.2/default-map'],
    /missing/,
  ],
  'a route placeholder': [
    entries(({ filter }) => Object.assign(filter, { uri: '/filter/<id>' })),
    ['9.2.2/uri'],
    /<id>/,
  ],
  'a dead link': [entries(({ filter }) => Object.assign(filter, { uri: '/filter/:id' })), ['9.2.2/serves-post'], /404/],
  '"uses" that names nothing': [
    entries(({ filter }) => Object.assign(filter, { uses: ['nothing'] })),
    ['9.2.2/uses-exist'],
    /nothing/,
  ],
  'no capabilities': [
    entries(({ filter }) => delete filter.capabilities),
    ['11.3.2.4/capabilities'],
    /cost-type-names/,
  ],
  'two Content-Types': [
    { costs: (reply) => Object.assign(reply, { type: [reply.type, 'text/html'] }) },
    ['8.3.3/media-type'],
    /2 Content-Type/,
  ],
  'a body that is not JSON': [
    { costs: (reply) => Object.assign(reply, { text: "{'a': 1}" }) },
    ['8.2/json'],
    /not JSON/,
  ],
  'data nested twice': [
    { net: ({ json }) => Object.assign(json, { 'network-map': { ...json, meta: undefined } }) },
    ['11.2.1.6/format'],
    /twice/,
  ],
  '"meta" as an array': [{ net: ({ json }) => Object.assign(json, { meta: [json.meta] }) }, ['8.4/meta'], /array/],
  'a tag with no wrapper': [
    { net: ({ json }) => Object.assign(json, { meta: vtag }) },
    ['11.2.1.6/vtag'],
    /\/meta\/vtag/,
  ],
  'a key twice': [
    {
      costs: (reply) =>
        Object.assign(reply, { text: JSON.stringify(reply.json).replace('"low":1', '"low":9,"low":1') }),
    },
    ['8.2/unique-keys'],
    /"low"/,
  ],
  'a gap': [inHigh(['128.0.0.0/2']), ['11.2.2/complete', '11.4.1.6/omits-undefined'], /192\.0\.0\.0\/2/],
  'one prefix in two PIDs': [
    inHigh(['128.0.0.0/1', '0.0.0.0/1']),
    ['11.2.2/no-overlap'],
    /0\.0\.0\.0\/1.*"high", "low"/,
  ],
  'costs for an unknown PID': [
    { costs: ({ json }) => Object.assign(json['cost-map'].low, { ghost: 3 }) },
    ['11.2.3.6/known-pids'],
    /ghost/,
  ],
  'a tag that never matches': [
    { costs: ({ json }) => Object.assign(json.meta['dependent-vtags'][0], { tag: 'v0' }) },
    ['11.2.3.6/dependent-vtag'],
    /"v0".*"v1"/,
  ],
  'an empty list that gives nothing': [
    onAnswer('filter', ({ input, json }) => input.pids?.srcs.length === 0 && Object.assign(json, { 'cost-map': {} })),
    ['11.3.2.3/empty-lists'],
    /missing/,
  ],
  '500 without "pids"': [
    onAnswer('filter', (reply) => reply.input.pids || crash(reply)),
    ['11.3.2.3/absent-pids'],
    /500/,
  ],
  '500 without "constraints"': [
    onAnswer('filter', (reply) => reply.input.constraints || crash(reply)),
    ['11.3.2.6/constraints'],
    /500/,
  ],
  '500 for a whole bound': [
    onAnswer('filter', (reply) => /"\w\w -?\d+"/.test(reply.sent) && crash(reply)),
    ['11.3.2.3/constraint-syntax'],
    /500/,
  ],
  '500 for IPv6': [
    onAnswer('lookup', (reply) => reply.sent.includes('ipv6') && crash(reply)),
    ['10.4.3/accepts-addresses'],
    /500/,
  ],
  'tags that grow with each request': [
    onAnswer('lookup', ({ json }) => json.meta['dependent-vtags'].push(...Array(++requests).fill(vtag))),
    ['11.4.1.6/vtags-once'],
    /more than once/,
  ],
  'the whole document inside an answer to one spelling': [
    onAnswer(
      'part',
      (reply) => reply.sent === '{"pids":[]}' && Object.assign(reply.json, { 'network-map': { ...reply.json } }),
    ),
    ['11.2.1.6/format'],
    /nested twice/,
    ['11.3.1.3/empty-pids'],
  ],
  'nothing for an empty list in one spelling': [
    onAnswer('part', (reply) => reply.sent === '{"pids":[]}' && Object.assign(reply.json, { 'network-map': {} })),
    ['11.3.1.3/empty-pids'],
    /\/network-map\/low is missing/,
  ],
  '500 for many endpoints': [
    onAnswer('ecs', (reply) => reply.sent.match(/"ipv\d:/g).length > 3 && crash(reply)),
    ['9.2.2/serves-post'],
    /500.*4 elements in "endpoints\/srcs" \(not 2.*4 elements in "endpoints\/dsts" \(not 1/,
  ],
  '500 for a large lookup': [
    onAnswer('lookup', (reply) => reply.input.endpoints.length > 4 && crash(reply)),
    ['9.2.2/serves-post'],
    /500.*elements in "endpoints"/,
    ['11.2.2/longest-prefix'],
  ],
  'an entry with no media type': [
    entries(({ costs }) => delete costs['media-type']),
    ['9.2.2/entry'],
    /media-type is missing/,
  ],
  'an error whose "meta" is an array': [
    onError(({ json }) => Object.assign(json, { meta: [json.meta] })),
    ['8.4/meta'],
    /\/meta is an array/,
  ],
  'an answer that is encoded twice': [
    { costs: (reply) => Object.assign(reply, { json: JSON.stringify(reply.json) }) },
    ['8.4/meta'],
    /string that holds JSON/,
  ],
  'errors as a stack trace': [onError(crash), ['8.5/status'], /500/],
  'errors as a web page': [
    onError((reply) => Object.assign(reply, { type: 'text/html', text: '<h1>Bad</h1>' })),
    ['8.5/error-body'],
    /no ALTO error/,
  ],
  'errors inside a 200': [onError((reply) => Object.assign(reply, { status: 200 })), ['8.5/status'], /error inside/],
  'errors of its own inside a 200': [
    onError((reply) => Object.assign(reply, { status: 200, type: 'application/json', json: { error: 'bad' } })),
    ['8.5/status'],
    /neither an answer/,
  ],
  'misspelt codes': [
    onError(({ json }) => Object.assign(json.meta, { code: `${json.meta.code}S` })),
    ['8.5.2/code'],
    /not an ALTO error code/,
  ],
};

test('the small server is lawful', async () => {
  const result = await judgeSmall({}, { fuzzRuns: 10 });
  expect(problems(result)).toEqual([]);
  expect(withStatus(result, 'pass').length).toBeGreaterThan(80);
});

test('an unknown member among the properties of an endpoint is lawful', async () => {
  const debugging = ({ json }) =>
    Object.values(json['endpoint-properties']).map((values) => Object.assign(values, { 'x-debug': {} }));
  expect(
    problems(
      await judgeSmall(onAnswer('lookup', debugging), { about: ['11.4.1.6/only-asked', '11.4.1.6/string-values'] }),
    ),
  ).toEqual([]);
});

test.for(Object.entries(FAULTS))('%s', async ([, [edits, rules, message, shownBy = []]]) => {
  const result = await judgeSmall(edits, { about: [...rules, ...shownBy, '11.2.3/routingcost-map'] });
  expect(failed(result), problems(result).join('\n')).toEqual(rules);
  expect(rule(result, rules[0]).findings[0].message).toMatch(message);
  expect(rule(result, '11.2.3/routingcost-map').status).toBe('pass');
});

describe('a run against a broken server stays useful', () => {
  test('a body under the wrong type is still judged', async () => {
    const result = await judgeSmall(
      {
        any: (reply) => reply.status === 200 && Object.assign(reply, { type: 'application/json' }),
        ...FAULTS['one prefix in two PIDs'][0],
      },
      { about: ['8.3.3/media-type', '11.2.2/no-overlap'] },
    );
    expect(failed(result)).toEqual(['8.3.3/media-type', '11.2.2/no-overlap']);
  });

  test('what a fault hides is untested, and names it', async () => {
    const result = await judgeSmall(
      { net: ({ json }) => delete json['network-map'] },
      { about: ['11.2.1.6/format', '11.2.2/complete'] },
    );
    expect(rule(result, '11.2.1.6/format').findings[0].path).toBe('/network-map');
    expect(rule(result, '11.2.2/complete')).toMatchObject({
      status: 'untested',
      reason: expect.stringContaining('11.2.1.6/format'),
    });
  });

  test('one kind of error is one finding for each resource, with a count and examples', async () => {
    const { findings } = rule(await judgeSmall(onError(crash), { about: ['8.5/status'] }), '8.5/status');
    expect(findings.map(({ resource }) => resource)).toEqual(['ecs', 'filter', 'lookup', 'part']);
    expect(findings[0].count).toBeGreaterThan(10);
    expect(findings[0].examples).toHaveLength(3);
  });

  test('a hang on faulty requests leaves the valid ones tested', async () => {
    const result = await judgeSmall(
      onError((reply) => Object.assign(reply, { silent: true })),
      { timeout: 1, about: ['8.5.2/syntax', '11.2.2/longest-prefix'] },
    );
    expect(rule(result, '8.5.2/syntax')).toMatchObject({
      status: 'untested',
      reason: expect.stringMatching(/no complete answer to /),
    });
    expect(rule(result, '11.2.2/longest-prefix').status).toBe('pass');
    expect(result.gate.exitCode).toBe(3);
  });

  test('a body that would take many times its size to parse is past our limit', async () => {
    const result = await judgeSmall(
      { costs: (reply) => Object.assign(reply, { text: `[${'{},'.repeat(4_000_001)}0]` }) },
      { timeout: 30, about: ['11.2.3.6/known-pids'] },
    );
    expect(failed(result)).toEqual([]);
    expect(result.incomplete.join()).toMatch(/limit of 4000000 objects/);
  });

  test('another port is named, with the options that reach it, and is not contacted', async () => {
    const result = await judgeSmall(
      entries((all) => Object.assign(all.costs, { uri: 'http://alto.invalid:81/costs' })),
      { about: ['9.2.2/serves-get'] },
    );
    expect(failed(result)).toEqual([]);
    expect(result.incomplete.join()).toMatch(/alto\.invalid:81.*--allow-origin.*--map-origin/);
    expect(result.gate.exitCode).toBe(3);
  });

  test.for([
    ['no IRD', (reply) => Object.assign(reply, { status: 404, text: 'Not found' }), /404.*Not found/],
    ['an IRD inside a string', (reply) => Object.assign(reply, { json: JSON.stringify(reply.json) }), /JSON string/],
  ])('%s is not judged', async ([, directory, message]) => {
    const { aborted, gate } = await judgeSmall({ directory });
    expect(aborted.message).toMatch(message);
    expect(gate.exitCode).toBe(3);
  });
});

describe('a server that does nothing right earns nothing', () => {
  const HABITS = {
    '200 {}': (reply) => Object.assign(reply, { status: 200, json: {} }),
    400: (reply) =>
      Object.assign(reply, { status: 400, type: 'application/alto-error+json', json: { meta: { code: 'E_SYNTAX' } } }),
    silence: (reply) => Object.assign(reply, { silent: true }),
  };

  test.for(Object.entries(HABITS))('always %s', async ([, any]) => {
    const result = await judgeSmall({ any }, { timeout: 0.2, only: [] });
    expect(withStatus(result, 'pass')).toEqual([]);
    expect(result.gate.exitCode).toBe(3);
  });

  test.for(Object.entries(HABITS))('%s behind a good IRD passes only what the IRD shows', async ([, habit]) => {
    const result = await judgeSmall({ any: (reply) => reply.id === 'directory' || habit(reply) }, { timeout: 0.5 });
    const aboutAnswers = /8\.5|8\.3\.7|serves-post|11\.2\.2|11\.\d\.\d\.[36]|6\.1\.2\.|7\.1\.1/;
    expect(withStatus(result, 'pass').filter((id) => aboutAnswers.test(id))).toEqual([]);
    expect(result.gate.exitCode).not.toBe(0);
  });
});
