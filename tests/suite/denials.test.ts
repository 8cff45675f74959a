// A request that the operator's policy turns away fails nothing, and passes nothing unseen.
import { beforeEach, describe, expect, test } from 'vitest';
import { skipWaits } from '../support/skipped-waits.ts';
import { judgeReference, problems } from './judging.ts';
import { failed, judgeSmall, rule } from './small-server.ts';

beforeEach(skipWaits);

const to = (id, pattern) => (reply) => reply.id === id && pattern.test(reply.sent);

/** Each class of request, and a rule that needs it. */
const CLASSES = {
  'a network map': [to('net', /^/), '11.2.2/complete'],
  'a cost map': [to('costs', /^/), '11.3.2.6/matches-full-map'],
  'a cost map, for a rule that any answer can show': [to('costs', /^/), '6.1.2.1/numbers'],
  'a cost map, for a filter that is compared with it': [to('costs', /^/), '11.3.2.3/absent-pids'],
  'any valid POST': [to('part', /^/), '8.5.2/syntax'],
  'an empty list': [to('part', /"pids":\[\]/), '11.3.1.3/empty-pids'],
  'an empty list in one spelling': [to('part', /^\{"pids":\[\]\}$/), '11.3.1.3/empty-pids'],
  'one empty side': [to('filter', /"srcs":\[\]/), '11.3.2.6/only-asked-pairs'],
  'an absent member': [to('ecs', /"endpoints":\{"dsts"/), '11.5.1.3/client-address'],
  'repeated names': [to('part', /("\w+"),\1/), '11.3.1.3/repeated-pids'],
  'a long list of repeats': [to('lookup', /("ipv4:[^"]+",){6}/), '11.4.1.3/repeated-endpoints'],
  'unknown names': [to('filter', /unknown-/), '11.3.2.6/ignores-unknown-pids'],
  'unknown members': [to('ecs', /"x-/), '8.3.7/unknown-members'],
  'a description': [to('filter', /description/), '11.3.2.3/ignores-description'],
  'one operator': [to('filter', /"eq /), '11.3.2.6/constraints'],
  'several constraints': [to('filter', /\d","[gl][te] /), '11.3.2.3/constraints-and'],
  'IPv6 endpoints': [to('lookup', /"ipv6:/), '11.2.2/longest-prefix'],
  'the usual number of endpoints': [to('ecs', /("ipv\d:[^"]+",){3}/), '11.5.1.6/only-asked-pairs'],
  'broken JSON': [to('lookup', /not json/), '8.5.2/syntax'],
  'a wrong type': [to('filter', /"text"/), '8.5.2/invalid-type'],
  'a malformed address': [to('ecs', /300\.0/), '8.5.2/invalid-value'],
  'an unsupported cost type': [to('ecs', /priv:/), '11.5.1.3/unsupported-cost-type'],
  'what a client must not send': [to('lookup', /never-announced/), '11.4.1.3/refuses-unannounced'],
};

const denying = (matches, status) => ({
  any: (reply) => matches(reply) && Object.assign(reply, { status, type: 'text/html', text: '<h1>No</h1>' }),
});

describe.for([403, 413])('a %i', (status) => {
  test.for(Object.entries(CLASSES))('for %s leaves a gap that names it', async ([, [matches, id]]) => {
    const result = await judgeSmall(denying(matches, status), { only: [`rfc7285/${id}`] });
    expect(problems(result)).toEqual([]);
    expect(
      rule(result, id)
        .gaps?.map(({ reason }) => reason)
        .join(),
    ).toContain(`(${status})`);
  });

  test('for a generated request leaves a gap', async () => {
    const id = '11.3.1.6/matches-full-map';
    const result = await judgeSmall(denying(to('part', /no-such-pid|unheard-of/), status), {
      only: [`rfc7285/${id}`],
      fuzzRuns: 40,
    });
    expect(rule(result, id).gaps[0].reason).toContain(`(${status})`);
  });
});

test('under a body limit the run goes on with smaller requests, and says so', async () => {
  const result = await judgeSmall(denying(({ sent }) => sent.length > 170, 413));
  expect(failed(result)).toEqual([]);
  expect(rule(result, '11.2.2/longest-prefix').status).toBe('pass');
  expect(rule(result, '11.5.1.6/only-asked-pairs').status).toBe('pass');
  expect(result.warnings.join()).toMatch(/413.*client_max_body_size.*smaller requests/);
});

test('--require is not met by the IRD entry of a resource that we never reach', async () => {
  const options = { only: ['rfc7285/11.5'], require: ['rfc7285/11.5'] };
  expect((await judgeSmall({}, options)).gate.unmet).toEqual([]);
  const { gate } = await judgeSmall(denying(to('ecs', /^/), 403), options);
  expect([gate.exitCode, gate.unmet[0].reason]).toEqual([1, expect.stringContaining('403')]);
});

test.for([Number.MAX_VALUE, -Number.MAX_VALUE, Number.MIN_VALUE, 2 ** 63])(
  'costs of %d cause no invalid request',
  async (cost) => {
    const row = { a: 1, b: cost, c: cost };
    const map = { a: { ipv4: ['0.0.0.0/0'] }, b: { ipv4: ['192.0.2.0/24'] }, c: { ipv4: ['198.51.100.0/24'] } };
    const state = { maps: { m: { 'network-map': map, costs: { routingcost: { a: row, b: row, c: row } } } } };
    expect(
      problems(await judgeReference({ state }, { only: ['rfc7285/11.3.2', 'rfc7285/11.5'], fuzzRuns: 5 })),
    ).toEqual([]);
  },
);

describe('a cost map that differs from its filter', () => {
  const id = '11.3.2.6/matches-full-map';
  const stale = (headers) =>
    judgeSmall(
      {
        costs: (reply) =>
          Object.assign(reply, { headers }) && Object.assign(reply.json['cost-map'].low, { low: 9, high: 9 }),
      },
      { only: [`rfc7285/${id}`] },
    );

  test.for([{ 'cache-control': 'public, max-age=300' }, { age: '20' }, { expires: 'Fri, 01 Jan 2100 00:00:00 GMT' }])(
    'is untested with %j, and the cache is named',
    async (headers) => {
      const result = await stale(headers);
      expect([failed(result), result.warnings]).toEqual([[], [expect.stringContaining('cache')]]);
      expect(rule(result, id).gaps[0].reason).toContain(Object.values(headers)[0]);
    },
  );

  test.for([{ 'cache-control': 'no-store' }, { 'cache-control': 'max-age=0' }, { expires: '0' }])(
    'fails with %j',
    async (headers) => {
      expect(failed(await stale(headers))).toEqual([id]);
    },
  );
});
