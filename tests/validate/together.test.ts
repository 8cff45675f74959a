// Messages that are given together, and requests.
import { describe, expect, test } from 'vitest';
import {
  costs,
  directory,
  event,
  judge,
  map,
  OPENING,
  post,
  ROUTING,
  response,
  rulesIn,
  TAG,
  TYPE,
} from './samples.ts';

const rules = async (...bodies) => rulesIn(await judge(bodies));

describe('a cost map', () => {
  const stranger = costs({ oslo: { rome: 1 } });

  test('is held against its network map, in either order', async () => {
    expect(await rules(stranger)).toEqual([]);
    expect(await rules(map(), stranger)).toEqual(['b rfc7285/11.2.3.6/known-pids']);
    expect(await rules(stranger, map())).toEqual(['a rfc7285/11.2.3.6/known-pids']);
    expect(await rules(map({ rome: {} }), stranger)).toEqual([]);
  });

  test('is not held against another version, and the tags then fail no gate', async () => {
    const later = { ...map(), meta: { vtag: { ...TAG, tag: 'v2' } } };
    const { findings, gate } = await judge([later, stranger], { failOn: 'should' });
    expect(findings).toMatchObject([{ requirement: 'rfc7285/11.2.3.6/dependent-vtag', severity: 'warning' }]);
    expect(gate.exitCode).toBe(0);
  });

  test('is held against its request', async () => {
    const answer = costs({ oslo: { rest: 1 }, rest: { oslo: 1 } });
    const asking = (type, srcs) => ({ 'cost-type': type, pids: { srcs, dsts: [] } });
    expect(await rules(asking(ROUTING, []), answer)).toEqual([]);
    expect(await rules(asking(ROUTING, ['oslo']), answer)).toEqual(['b rfc7285/11.3.2.6/only-asked-pairs']);
    expect(await rules(asking({ ...ROUTING, 'cost-mode': 'ordinal' }, []), answer)).toEqual([
      'b rfc7285/11.3.2.6/cost-type',
    ]);
  });

  test.for([
    [{ 'cost-mode': 'fuzzy' }, 'rfc9274/3.2/mode-registered', '/meta/cost-type/cost-mode'],
    [{ 'cost-metric': 'mood' }, 'rfc7285/10.6/metric-registered', '/meta/cost-type/cost-metric'],
    [{ 'cost-metric': 'delay-ow:p101' }, 'rfc9439/3.2/percentile', '/meta/cost-type/cost-metric'],
  ])('with no IRD has its cost type judged: %j', async ([change, requirement, path]) => {
    const { findings } = await judge([costs(undefined, { 'cost-type': { ...ROUTING, ...change } })]);
    expect(findings).toMatchObject([{ requirement, path }]);
  });
});

describe('a request', () => {
  test.for([
    [{ 'cost-type': ROUTING, pids: { srcs: ['no PID'], dsts: [] } }, 'rfc7285/10.1/pid-name'],
    [
      { 'cost-type': ROUTING, pids: { srcs: [], dsts: [] }, constraints: ['about 5'] },
      'rfc7285/11.3.2.3/client-constraints',
    ],
    [{ 'cost-type': ROUTING, endpoints: { srcs: [], dsts: [] } }, 'rfc7285/11.5.1.3/client-names-endpoints'],
    [
      { 'cost-type': ROUTING, 'multi-cost-types': [ROUTING], pids: { srcs: [], dsts: [] } },
      'rfc8189/4.1.2/client-types',
    ],
    [{ 'cost-type': ROUTING, calendared: [true, true], pids: { srcs: [], dsts: [] } }, 'rfc8896/5.1.1/client-flags'],
    [{ add: { first: {} } }, 'rfc8895/6.5/client-request'],
    [{ entities: ['ipv4:192.0.2.300'], properties: ['.priv:a'] }, 'rfc9240/8.3/client-names'],
    [{ 'cdni-capabilities': [{ 'capability-type': 'FCI.Logging' }] }, 'rfc7285/8.3.2/client-posts-input'],
  ])('is judged alone: %j', async ([request, requirement]) => {
    expect((await judge([request])).findings).toMatchObject([{ requirement, side: 'request' }]);
  });

  test('is held against its IRD entry', async () => {
    const request = post('/filter', TYPE.filter, { 'cost-type': ROUTING, constraints: ['le 5'] });
    expect(await rules(request)).toEqual([]);
    expect(await rules(directory(), request)).toEqual(['b rfc7285/11.3.2.3/client-constraints']);
  });

  test('with one fault settles the code of its error', async () => {
    const refused = (code) =>
      post('/filter', TYPE.filter, '{"cost-type"') + response(TYPE.error, { meta: { code } }, '400 Bad');
    expect(await rules(refused('E_SYNTAX'))).toEqual(['a rfc7285/8.2/json']);
    expect(await rules(refused('E_MISSING_FIELD'))).toEqual(['a rfc7285/8.2/json', 'a rfc7285/8.5.2/syntax']);
  });
});

test('a stream has its order judged, also if a later request closes it', async () => {
  const add = { m: { 'resource-id': 'towns' }, c: { 'resource-id': 'costs' } };
  const params = 'application/alto-updatestreamparams+json';
  const events = [event(`${TYPE.map},m`, map()), event(`${TYPE.costs},c`, costs())];
  const saved = (inOrder) =>
    post('/updates', params, { add }) +
    response('text/event-stream', event(TYPE.control, { 'control-uri': '/control' }) + inOrder.join('')) +
    post('/control', params, { remove: [] });
  expect(await rules(saved(events))).toEqual([]);
  expect(await rules(saved(events.toReversed()))).toEqual(['a rfc8895/6.7.1/dependency-order']);
});

describe('a patch', () => {
  const patch = (value) => ({ 'cost-map': { oslo: { rest: value } } });

  test('on a stream is judged by what it makes of the copy', async () => {
    const stream = (value) => OPENING + event(`${TYPE.costs},c`, costs()) + event(`${TYPE.merge},c`, patch(value));
    expect(await rules(stream(6))).toEqual([]);
    expect((await judge([stream('six')])).findings).toMatchObject([{ path: '/cost-map/oslo/rest', actual: '"six"' }]);
  });

  test('in a file of its own applies to the message before it', async () => {
    const removing = (pid) => [{ op: 'remove', path: `/cost-map/${pid}` }];
    expect(await rules(costs(), removing('oslo'))).toEqual([]);
    expect(await rules(costs(), removing('rome'))).toEqual(['b rfc8895/5.2/patch-applies']);
  });
});

describe('a property map', () => {
  const entry = {
    uri: '/properties',
    'media-type': 'application/alto-propmap+json',
    uses: ['towns'],
    capabilities: { mappings: { ipv4: ['towns.pid'] } },
  };
  const pids = (pid, meta = { 'dependent-vtags': [TAG] }) => ({
    meta,
    'property-map': { 'ipv4:0.0.0.0/0': { 'towns.pid': 'rest' }, 'ipv4:192.0.2.0/24': { 'towns.pid': pid } },
  });

  test('is held against its entry and its network map', async () => {
    const withMap = (answer) => rules(directory({ properties: entry }), map(), answer);
    expect(await withMap(pids('oslo'))).toEqual([]);
    expect(await withMap(pids('rest'))).toEqual(['c rfc9240/8.7/pid-values']);
    expect(await withMap(pids('oslo', {}))).toEqual(['c rfc9240/7.6/property-vtags']);
  });

  test('is held against its request', async () => {
    const answer = { meta: {}, 'property-map': { 'ipv4:192.0.2.1': { '.priv:a': '1' } } };
    const asking = (entity) => ({ entities: [entity], properties: ['.priv:a'] });
    expect(await rules(asking('ipv4:192.0.2.1'), answer)).toEqual([]);
    expect(await rules(asking('ipv4:192.0.2.2'), answer)).toEqual(['b rfc9240/8.6/only-requested']);
  });
});

describe('an advertisement', () => {
  const delivery = {
    'capability-type': 'FCI.DeliveryProtocol',
    'capability-value': { 'delivery-protocols': ['http/1.1'] },
  };
  const offering = (pid) => ({
    meta: { vtag: { 'resource-id': 'cdn', tag: 'v7' }, 'dependent-vtags': [TAG] },
    'cdni-advertisement': {
      'capabilities-with-footprints': [
        { ...delivery, footprints: [{ 'footprint-type': 'altopid', 'footprint-value': [pid] }] },
      ],
    },
  });

  test('is held against its network map', async () => {
    expect(await rules(map(), offering('oslo'))).toEqual([]);
    expect(await rules(map(), offering('rome'))).toEqual(['b rfc9241/4.1/known-pids']);
  });

  test('is held against its filter', async () => {
    const logging = { 'capability-type': 'FCI.Logging', 'capability-value': { 'record-type': 'cdni_http_request_v1' } };
    expect(await rules({ 'cdni-capabilities': [delivery] }, offering('oslo'))).toEqual([]);
    expect(await rules({ 'cdni-capabilities': [logging] }, offering('oslo'))).toEqual(['b rfc9241/5.6/only-matches']);
  });
});

describe('a TIPS view', () => {
  const summary = (edge) => ({ 'updates-graph-summary': { 'start-seq': 4, 'end-seq': 5, 'start-edge-rec': edge } });
  const opened = (edge = { 'seq-i': 0, 'seq-j': 4 }) =>
    post('/tips', 'application/alto-tipsparams+json', { 'resource-id': 'costs' }) +
    response('application/alto-tips+json', {
      'tips-view-uri': 'https://alto.example/v',
      'tips-view-summary': summary(edge),
    });
  const edge = (path, type, body) => `GET /v/ug/${path} HTTP/1.1\r\n\r\n${response(type, body)}`;
  const step = (cost) => edge('4/5', TYPE.merge, { 'cost-map': { oslo: { rest: cost } } });

  test('has each step applied to the version that it leaves', async () => {
    const snapshot = edge('0/4', TYPE.costs, costs());
    expect(await rules(opened(), snapshot, step(6))).toEqual([]);
    expect(await rules(opened(), snapshot, step('six'))).toEqual(['c rfc7285/6.1.2.1/numbers']);
  });

  test('has a step with no snapshot noted, and not taken for a whole answer', async () => {
    const { findings, notes } = await judge([step(6)]);
    expect([findings, notes.length]).toEqual([[], 1]);
  });

  test('has its recommended edge held against its window and the request', async () => {
    for (const [from, to] of [
      [0, 6],
      [4, 5],
    ])
      expect(await rules(opened({ 'seq-i': from, 'seq-j': to }))).toEqual(['a rfc9569/6.2/latest-snapshot']);
  });
});
