import supertest from 'supertest';
import { describe, expect, test } from 'vitest';
import { BUILT_IN } from '../../reference/data/built-in.ts';
import { createHandler } from '../../reference/server.ts';
import { posting, ROUTINGCOST, send, serve } from './client.ts';

const { regions } = BUILT_IN.maps;

test('the root IRD names the default map and links to an IRD with relative URIs', async () => {
  const client = supertest(createHandler());
  const root = await client.get('/directory').expect(200).expect('content-type', 'application/alto-directory+json');
  expect(root.body.meta['default-alto-network-map']).toBe('regions');
  const linked = await client.get(new URL(root.body.resources['more-resources'].uri).pathname);
  expect(linked.body.resources['endpoint-costs'].uri).toBe('../resources/endpoint-costs');
});

test('full maps hold the state, and cost maps name the tag of their network map', async () => {
  const { ask } = await serve();
  const map = (await ask('regions')).json();
  const costs = (await ask('regions-routingcost-numerical')).json();
  expect(map['network-map']).toEqual(regions['network-map']);
  expect(costs['cost-map']).toEqual(regions.costs.routingcost);
  expect(costs.meta['dependent-vtags']).toEqual([map.meta.vtag]);
  expect((await ask('uplinks-routingcost-ordinal')).json()['cost-map'].customers).toEqual({
    'transit-a': 4,
    'transit-b': 5,
    customers: 2,
    exchange: 3,
  });
});

test('filters ignore repeats and unknown names, and apply all constraints', async () => {
  const { ask } = await serve();
  const map = await ask('regions-filter', {
    pids: ['peer', 'peer', 'lab', 'toString'],
    'address-types': ['ipv4', 'x'],
  });
  expect(map.json()['network-map']).toEqual({ peer: { ipv4: ['203.0.113.0/24'] }, lab: {} });
  const costs = await ask('regions-cost-filter', {
    'cost-type': ROUTINGCOST,
    pids: { srcs: ['north', 'lab', 'constructor'], dsts: [] },
    constraints: ['ge 5', 'lt\t2e1'],
  });
  expect(costs.json()['cost-map']).toEqual({ north: { south: 10, backbone: 5 } });
});

test('properties follow the longest prefix, and undefined ones are left out', async () => {
  const { ask } = await serve();
  const answer = await ask('regions-properties', {
    properties: ['regions.pid', 'uplinks.pid', 'priv:example-route'],
    endpoints: ['ipv4:192.0.2.47', 'ipv6:2001:0DB9::0:1'],
  });
  expect(answer.json()['endpoint-properties']).toEqual({
    'ipv4:192.0.2.47': { 'regions.pid': 'campus', 'uplinks.pid': 'customers', 'priv:example-route': '192.0.2.32/28' },
    'ipv6:2001:db9::1': { 'regions.pid': 'internet' },
  });
});

test('an absent source stands for the client', async () => {
  const { ask } = await serve();
  const answer = await ask('endpoint-costs', { 'cost-type': ROUTINGCOST, endpoints: { dsts: ['ipv4:203.0.113.9'] } });
  expect(answer.json()['endpoint-cost-map']).toEqual({ 'ipv4:127.0.0.1': { 'ipv4:203.0.113.9': 22 } });
});

describe('errors', () => {
  const valid = { 'cost-type': ROUTINGCOST };
  const value = 'E_INVALID_FIELD_VALUE';
  test.each([
    ['regions-filter', '{"pids', { code: 'E_SYNTAX', 'syntax-error': expect.any(String) }],
    ['regions-filter', [], { code: 'E_INVALID_FIELD_TYPE' }],
    ['regions-filter', { pids: 'north' }, { code: 'E_INVALID_FIELD_TYPE', field: 'pids' }],
    ['regions-filter', { pids: [7] }, { code: value, field: 'pids', value: '7' }],
    ['regions-cost-filter', { 'cost-type': {} }, { code: 'E_MISSING_FIELD', field: 'cost-type/cost-metric' }],
    ['regions-cost-filter', { ...valid, constraints: ['ne 1'] }, { code: value, field: 'constraints', value: 'ne 1' }],
    [
      'regions-plain-cost-filter',
      { ...valid, constraints: ['le 1'] },
      { code: value, field: 'constraints', value: 'le 1' },
    ],
    ['endpoint-costs', { ...valid, endpoints: {} }, { code: value, field: 'endpoints' }],
  ])('%s refuses %j', async (id, input, meta) => {
    const answer = await (await serve()).ask(id, input);
    expect([answer.status, answer.headers['content-type']]).toEqual([400, 'application/alto-error+json']);
    expect(answer.json().meta).toEqual(meta);
  });

  test('a wrong path, method or media type gets its HTTP status', async () => {
    const { uri } = (await serve()).entries.get('regions-filter');
    expect((await send(`${uri}-not`)).status).toBe(404);
    expect((await send(uri)).status).toBe(405);
    expect((await send(uri, posting('application/json', { pids: [] }))).status).toBe(415);
  });
});

test('any valid name works as a map ID and as a PID, and derived IDs give way', async () => {
  const names = ['7', '__proto__', 'constructor', 'toJSON', 'x'.repeat(64), 'updates', 'constructor-filter', 'a:b@c'];
  const byName = (value) => Object.fromEntries(names.map((name, index) => [name, value(index)]));
  const pids = byName((index) => ({ ipv4: [index === 0 ? '0.0.0.0/0' : `10.${index}.0.0/16`] }));
  const routingcost = byName((src) => byName((dst) => src + dst));
  const { ask, entries } = await serve({
    state: { maps: byName(() => ({ 'network-map': pids, costs: { routingcost } })) },
  });

  expect([...entries.keys()].filter((id) => id.length > 64)).toEqual([]);
  for (const name of names) {
    expect(Object.entries((await ask(name)).json()['network-map'])).toEqual(Object.entries(pids));
  }
  const filtered = await ask('7-cost-filter', { 'cost-type': ROUTINGCOST, pids: { srcs: names, dsts: names } });
  expect(JSON.stringify(filtered.json()['cost-map'])).toBe(JSON.stringify(routingcost));
});

describe('the driver', () => {
  const small = { 'network-map': { all: { ipv4: ['0.0.0.0/0'] } } };

  test('replaces the maps that it names, and an old tag returns with its content', async () => {
    const { ask, put } = await serve();
    const [first, other] = [(await ask('regions')).json(), (await ask('uplinks')).text];
    expect((await put({ maps: { regions: small } })).status).toBe(204);
    const second = (await ask('regions')).json();
    expect(second['network-map']).toEqual(small['network-map']);
    expect(second.meta.vtag.tag).not.toBe(first.meta.vtag.tag);
    expect((await ask('uplinks')).text).toBe(other);
    await put(BUILT_IN);
    expect((await ask('regions')).json()).toEqual(first);
  });

  test.each([
    [400, { maps: [] }],
    [422, { maps: { regions: small, elsewhere: small } }],
    [422, { maps: { regions: { ...small, costs: { 'priv:new': {} } } } }],
    [422, { maps: { regions: { ...small, costs: { routingcost: { all: { nobody: 1 } } } } } }],
  ])('answers %i to %j and changes nothing', async (status, state) => {
    const { ask, put } = await serve();
    expect((await put(state)).status).toBe(status);
    expect((await ask('regions')).json()['network-map']).toEqual(regions['network-map']);
  });
});
