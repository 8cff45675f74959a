import { expect, test } from 'vitest';
import { serve } from '../reference/client.ts';
import { readShared } from './shared.ts';

const state = JSON.parse(readShared('vectors/interop-ietf93.json'));

/** The URL parser writes IPv6 as RFC 5952 does, and shares no code with the server. */
function canonical(prefix) {
  const [address, length] = prefix.split('/');
  return address.includes(':') ? `${new URL(`http://[${address}]`).hostname.slice(1, -1)}/${length}` : prefix;
}

test.each(Object.keys(state.maps))('the IETF 93 map %s is served in canonical spelling, with its costs', async (id) => {
  const { ask } = await serve({ state });
  const { 'network-map': pids, costs } = state.maps[id];
  const respelt = JSON.parse(JSON.stringify(pids), (_, value) =>
    typeof value === 'string' ? canonical(value) : value,
  );
  expect(respelt).not.toEqual(pids);
  expect((await ask(id)).json()['network-map']).toEqual(respelt);
  for (const metric of ['routingcost', 'hopcount']) {
    expect((await ask(`${id}-${metric}-numerical`)).json()['cost-map']).toEqual(costs[metric]);
  }
});

test('an endpoint falls in the innermost of the nested prefixes', async () => {
  const { ask } = await serve({ state });
  const expected = { 'ipv4:100.0.1.1': 'mine1a', 'ipv4:100.0.2.1': 'mine1', 'ipv4:100.200.0.1': 'mine' };
  const answer = await ask('default-map-properties', {
    properties: ['default-map.pid'],
    endpoints: Object.keys(expected),
  });
  const found = Object.entries(answer.json()['endpoint-properties']).map(([at, values]) => [
    at,
    values['default-map.pid'],
  ]);
  expect(Object.fromEntries(found)).toEqual(expected);
});
