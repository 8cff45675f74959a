import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { addPid, BOTH, COSTS, MAP, setCost, splicePrefixes, statesAfter, together } from './changes.ts';
import { exchange, JSON_PATCH, MERGE, posting, ROUTINGCOST, STREAM_PARAMS, send, serve } from './client.ts';

const NETWORK_MAP = 'application/alto-networkmap+json';
const COST_MAP = 'application/alto-costmap+json';
const PATHS = {
  'cost-type': { 'cost-mode': 'array', 'cost-metric': 'ane-path' },
  endpoints: { srcs: ['ipv4:192.0.2.1'], dsts: ['ipv4:192.0.2.129'] },
};

describe('opening', () => {
  test('the control URI comes first, and a network map before its cost map whatever the order of "add"', async () => {
    const { open, ask, url } = await serve();
    const stream = await open({ costs: BOTH.costs, map: BOTH.map });
    expect(stream.controlUri).toMatch(new RegExp(`^${new URL(url).origin}/control/[\\w-]{24}$`));
    expect((await stream.next()).json()).toEqual({ started: ['costs', 'map'] });
    const [first, second] = [await stream.next(), await stream.next()];
    expect([first.type, first.id, first.json()]).toEqual([NETWORK_MAP, 'map', (await ask(MAP)).json()]);
    expect([second.type, second.id, second.json()]).toEqual([COST_MAP, 'costs', (await ask(COSTS)).json()]);
    expect(second.lines.length).toBeGreaterThan(1);
  });

  test('only the current tag saves the first replacement', async () => {
    const { open, ask } = await serve();
    const { tag } = (await ask(MAP)).json().meta.vtag;
    const stream = await open({ current: { ...BOTH.map, tag }, invented: { ...BOTH.map, tag: 'other' } });
    expect((await stream.nextData()).id).toBe('invented');
  });

  test('"__proto__" works as a substream ID', async () => {
    const stream = await (await serve()).open({ ['__proto__']: BOTH.map });
    expect((await stream.nextData()).id).toBe('__proto__');
  });

  test.each([
    [{}, { code: 'E_MISSING_FIELD', field: 'add' }],
    [{ add: {} }, { code: 'E_MISSING_FIELD', field: 'add' }],
    [{ add: { a: {} } }, { code: 'E_MISSING_FIELD', field: 'add/a/resource-id' }],
    [
      { add: { a: { 'resource-id': 'endpoint-costs' } } },
      { code: 'E_INVALID_FIELD_VALUE', field: 'add/a/resource-id', value: 'endpoint-costs' },
    ],
    [{ add: { a: { 'resource-id': 'regions-filter' } } }, { code: 'E_MISSING_FIELD', field: 'pids' }],
  ])('%j is refused, and the connection closed', async (input, meta) => {
    const answer = await send((await serve()).entries.get('updates').uri, posting(STREAM_PARAMS, input));
    expect([answer.status, answer.headers.connection, answer.json().meta]).toEqual([400, 'close', meta]);
  });

  test('the 65th stream gets 503 until one is closed', async () => {
    const { open, entries } = await serve();
    const [first] = await Promise.all(Array.from({ length: 64 }, () => open({ map: BOTH.map })));
    const another = () => exchange(entries.get('updates').uri, posting(STREAM_PARAMS, { add: BOTH }));
    expect((await another()).statusCode).toBe(503);
    await first.control({ remove: [] });
    expect((await another()).statusCode).toBe(200);
  });

  test('a quiet stream gets comments', async () => {
    const { entries } = await serve();
    const response = await exchange(entries.get('updates').uri, posting(STREAM_PARAMS, { add: BOTH }));
    let text = '';
    response.on('error', () => {}).on('data', (chunk) => (text += chunk));
    while (!/^:/m.test(text)) await once(response, 'data');
    expect(text).toMatch(/\n\n: keep-alive\n$/);
  });
});

describe('updates', () => {
  async function eventsAfter(edit, add, count = 1, service = undefined) {
    const { open, put } = await serve();
    const stream = await open(add, service);
    for (const _ of Object.keys(add)) await stream.nextData();
    await put(statesAfter(edit)[0]);
    // Closing marks the end of what the change caused.
    await stream.control({ remove: [] });
    const events = [];
    for (let event = await stream.nextData(); event; event = await stream.nextData()) events.push(event);
    expect(events).toHaveLength(count);
    return events;
  }

  test('a merge patch holds only what changed, a 0 and a removal included', async () => {
    const [patch] = await eventsAfter(
      together(setCost('north', 'south', 0), setCost('lab', 'campus', undefined)),
      BOTH,
    );
    expect([patch.type, patch.id]).toEqual([MERGE, 'costs']);
    expect(patch.json()).toEqual({ 'cost-map': { north: { south: 0 }, lab: { campus: null } } });
  });

  test('a new tag reaches the network map first, and then its cost map', async () => {
    const [map, costs] = await eventsAfter(addPid('new'), { costs: BOTH.costs, map: BOTH.map }, 2);
    const vtag = { 'resource-id': MAP, tag: map.json().meta.vtag.tag };
    expect(costs.json()).toEqual({ meta: { 'dependent-vtags': [vtag] } });
  });

  test('a JSON Patch removes prefixes from the back', async () => {
    const [patch] = await eventsAfter(splicePrefixes('north', 0, 2), { map: BOTH.map }, 1, 'json-patch-updates');
    expect(patch.type).toBe(JSON_PATCH);
    expect(patch.json().slice(1)).toEqual([
      { op: 'remove', path: '/network-map/north/ipv4/1' },
      { op: 'remove', path: '/network-map/north/ipv4/0' },
    ]);
  });

  test('a client that declines patches gets a full replacement', async () => {
    const add = { costs: { ...BOTH.costs, 'incremental-changes': false } };
    const [event] = await eventsAfter(setCost('north', 'south', 11), add);
    expect([event.type, event.json()['cost-map'].north.south]).toEqual([COST_MAP, 11]);
  });

  test('costs enter and leave a constraint, and those outside it are not sent', async () => {
    const input = { 'cost-type': ROUTINGCOST, constraints: ['le 10'] };
    const edit = together(setCost('north', 'south', 11), setCost('north', 'peer', 1), setCost('north', 'internet', 51));
    const [patch] = await eventsAfter(edit, { near: { 'resource-id': 'regions-cost-filter', input } });
    expect(patch.json()).toEqual({ 'cost-map': { north: { south: null, peer: 1 } } });
  });

  test('each part of the multipart resource has its own patch', async () => {
    const add = { pv: { 'resource-id': 'path-vector', input: PATHS } };
    const events = await eventsAfter(setCost('north', 'south', 21), add, 2);
    expect(events.map(({ id }) => id)).toEqual(['pv.paths@alto.example', 'pv.elements@alto.example']);
  });

  test('a state that changes nothing sends nothing', async () => {
    expect(await eventsAfter(() => {}, BOTH, 0)).toEqual([]);
  });
});

describe('stream control', () => {
  async function opened() {
    const server = await serve();
    const stream = await server.open({ map: BOTH.map });
    await stream.nextData();
    return { ...server, stream };
  }

  test('"add" goes before "remove", and the removed substream gets no more data', async () => {
    const { stream, put } = await opened();
    expect((await stream.control({ remove: ['map'], add: { costs: BOTH.costs } })).status).toBe(204);
    expect((await stream.next()).json()).toEqual({ started: ['costs'] });
    expect((await stream.next()).type).toBe(COST_MAP);
    expect((await stream.next()).json()).toEqual({ stopped: ['map'], description: expect.any(String) });
    expect((await stream.control({ remove: ['map'] })).status).toBe(204);
    await put(statesAfter(addPid('new'))[0]);
    expect((await stream.next()).id).toBe('costs');
  });

  test.each([[[]], [['map']]])('removing %j closes this stream alone, and its URI is gone', async (remove) => {
    const { stream, open } = await opened();
    const other = await open({ map: BOTH.map });
    await stream.control({ remove });
    expect((await stream.next()).json().stopped).toEqual(['map']);
    expect(await stream.next()).toBeUndefined();
    expect((await stream.control({ remove })).status).toBe(404);
    expect((await other.control({ remove })).status).toBe(204);
  });

  test.each([
    [{ remove: ['map', 'never'] }, 'remove', ['never']],
    [{ add: { costs: BOTH.costs }, remove: ['costs'] }, 'remove', ['costs']],
    [{ add: BOTH }, 'add', ['map']],
    [{ add: { costs: BOTH.costs }, remove: [] }, 'remove', []],
    [{ add: { a: { 'resource-id': 'none' } }, remove: ['map'] }, 'add/a/resource-id', 'none'],
  ])('%j is refused and changes nothing', async (input, field, value) => {
    const { stream } = await opened();
    const answer = await stream.control(input);
    expect([answer.status, answer.json().meta]).toEqual([400, { code: 'E_INVALID_FIELD_VALUE', field, value }]);
    await stream.control({ remove: [] });
    expect((await stream.next()).json().stopped).toEqual(['map']);
  });
});

test('the driver takes only PUT and JSON, and says where a state is wrong', async () => {
  const { driverUrl, put } = await serve();
  expect((await send(driverUrl)).status).toBe(405);
  expect((await send(driverUrl, { method: 'PUT', body: '{' })).status).toBe(400);
  const gap = await put({ maps: { regions: { 'network-map': { most: { ipv4: ['0.0.0.0/1', '192.0.0.0/2'] } } } } });
  expect([gap.status, gap.text]).toEqual([422, 'maps/regions/network-map: no PID covers 128.0.0.0\n']);
});
