import { isDeepStrictEqual } from 'node:util';
import { describe, expect, test } from 'vitest';
import { controlVariants } from '../../reference/rfc8895/variants/control.ts';
import { framingVariants } from '../../reference/rfc8895/variants/framing.ts';
import { updateVariants } from '../../reference/rfc8895/variants/updates.ts';
import { faults, variants } from '../../reference/rfcs.ts';
import { catalogue } from '../../suites/index.ts';
import {
  addPid,
  BOTH,
  COSTS,
  emptyRow,
  MAP,
  removePid,
  setCost,
  splicePrefixes,
  statesAfter,
  together,
} from './changes.ts';
import { MERGE, posting, STREAM_PARAMS, send, serve } from './client.ts';
import { follow } from './follower.ts';

const plain = (value) => JSON.parse(JSON.stringify(value));
const close = ({ controlUri }) => send(controlUri, posting(STREAM_PARAMS, { remove: [] }));

async function followAll({ entries }, ...services) {
  const clients = await Promise.all(services.map((id) => follow(entries.get(id).uri, BOTH)));
  await Promise.all(clients.map((client) => client.until(() => client.copies.costs)));
  return clients;
}

const answers = async ({ ask }) => ({ map: (await ask(MAP)).json(), costs: (await ask(COSTS)).json() });

test('every testable requirement of RFC 8895 has a fault aimed at it', () => {
  const aimedAt = new Set(faults.map(({ breaks }) => breaks[0]));
  const testable = catalogue.filter(({ id, testable }) => testable && id.startsWith('rfc8895/'));
  expect(testable.length).toBeGreaterThan(0);
  expect(testable.map(({ id }) => id).filter((id) => !aimedAt.has(id))).toEqual([]);
});

test('no two faults or variants share a name', () => {
  const names = [...faults, ...variants].map(({ name }) => name);
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});

const moveToPeer = together(splicePrefixes('north', 3, 1), splicePrefixes('peer', 1, 0, '10.1.0.0/16'));
const manyCosts = Array.from({ length: 19 }, (_, n) => setCost(n % 2 ? 'lab' : 'peer', 'north', 100 + n));
const [raise, lower] = [setCost('north', 'south', 11), setCost('north', 'south', 10)];

/** For each fault in diff code, changes that show it. */
const SERIES = {
  'removed-cost-kept': [setCost('north', 'south', undefined)],
  'removed-row-kept': [emptyRow('lab')],
  'removed-pid-kept': [addPid('new'), removePid('new')],
  'removed-address-type-kept': [({ pids }) => delete pids.south.ipv6],
  'list-as-delta': [splicePrefixes('north', 4, 0, '10.9.0.0/16')],
  'shorter-list-unnoticed': [splicePrefixes('north', 3, 1)],
  'zero-left-out': [setCost('north', 'south', 0)],
  'zero-as-null': [setCost('north', 'south', 0)],
  'removed-zero-kept': [setCost('north', 'north', undefined)],
  'proto-left-out': [addPid('__proto__')],
  'inherited-name-kept': [addPid('constructor'), removePid('constructor')],
  'patch-rounds-costs': [setCost('north', 'south', 1 / 3)],
  'patch-overflows-costs': [setCost('north', 'south', 2 ** 31)],
  'indexes-not-shifted': [splicePrefixes('north', 0, 2)],
  'always-appends': [splicePrefixes('north', 0, 0, '10.9.0.0/16'), splicePrefixes('north', 0, 1)],
  'replace-for-add': [setCost('lab', 'north', 1)],
  'add-without-row': [emptyRow('lab'), setCost('lab', 'north', 1)],
  'remove-inside-removed': [emptyRow('lab')],
  'diff-from-first': [raise, lower],
  'diff-one-behind': [raise, lower],
  'diff-base-shared': [raise],
  'patch-cached-by-result': [raise, setCost('north', 'peer', 21), setCost('north', 'peer', 20)],
  'patch-without-tag': [moveToPeer],
  'dependent-tag-lost': [together(moveToPeer, raise)],
  'tag-ignores-moves': [moveToPeer],
  'patch-lost': manyCosts.slice(0, 17),
  'patch-cut-short': manyCosts.slice(0, 13),
  'missed-wake-up': manyCosts.slice(0, 19),
};

/** The requirement that a series of changes shows to be broken, if any. */
async function brokenBy(edits, options, services) {
  const server = await serve(options);
  const clients = await followAll(server, ...services);
  const first = await answers(server);
  for (const state of statesAfter(...edits)) expect((await server.put(state)).status).toBe(204);
  await Promise.all(clients.map(close));
  await Promise.all(clients.map((client) => client.until(() => client.ended)));

  const { map, costs } = await answers(server);
  const differs = (pick) => clients.some(({ copies }) => !isDeepStrictEqual(plain(pick(copies)), pick({ map, costs })));
  if (map.meta.vtag.tag === first.map.meta.vtag.tag && !isDeepStrictEqual(map, first.map)) {
    return 'rfc7285/6.3/tag-follows-content';
  }
  if (clients.some(({ badPatches }) => badPatches.length > 0)) return 'rfc8895/5.2/patch-applies';
  if (differs((all) => [all.map, all.costs['cost-map']])) return 'rfc8895/6.7.2/copy-current';
  return differs((all) => all.costs.meta) ? 'rfc8895/9.2/timely-dependents' : undefined;
}

describe('faults in diff code', () => {
  const onStreams = faults.filter(({ fuzz, breaks }) => fuzz && !breaks[0].startsWith('rfc9569'));

  test.each(onStreams)('$name shows where the clean server is right', async (fault) => {
    const edits = SERIES[fault.name];
    const services = ['updates', 'json-patch-updates', ...(fault.name === 'diff-base-shared' ? ['updates'] : [])];
    expect(edits.length <= 3).toBe(fault.fuzz === 'always');
    expect(await brokenBy(edits, {}, services)).toBeUndefined();
    expect(await brokenBy(edits, { faults: [fault.name] }, services)).toBe(fault.breaks[0]);
  });
});

describe('variants of streams', () => {
  const all = [...updateVariants, ...controlVariants, ...framingVariants].filter(({ name }) => name !== 'no-streams');
  const states = statesAfter(
    together(raise, setCost('lab', 'lab', 7)),
    moveToPeer,
    emptyRow('lab'),
    addPid('__proto__'),
    setCost('lab', 'north', 0),
  );

  test.each(all)('$name keeps copies current, and reports what it stops', async ({ name }) => {
    const server = await serve({ variants: [name] });
    const clients = await followAll(server, 'updates', 'json-patch-updates');
    for (const state of states) expect((await server.put(state)).status).toBe(204);
    await Promise.all(clients.map((client) => client.until(() => client.copies.costs['cost-map'].lab?.north === 0)));
    const expected = JSON.stringify(await answers(server));

    for (const client of clients) {
      expect(plain(client.copies)).toEqual(JSON.parse(expected));
      expect(client.badPatches).toEqual([]);
      expect(client.controlUri === undefined).toBe(name === 'no-stream-control');
      if (!client.controlUri) continue;
      await send(client.controlUri, posting(STREAM_PARAMS, { remove: ['costs'] }));
      await close(client);
      await client.until(() => client.ended);
      expect(client.controls.flatMap(({ stopped = [] }) => stopped)).toEqual(['costs', 'map']);
    }
  });

  test('patch-from-older-tag starts with a patch', async () => {
    const { ask, put, open } = await serve({ variants: ['patch-from-older-tag'] });
    const { tag } = (await ask(MAP)).json().meta.vtag;
    await put(statesAfter(addPid('new'))[0]);
    const first = await (await open({ map: { ...BOTH.map, tag } })).nextData();
    expect([first.type, Object.keys(first.json()['network-map'])]).toEqual([MERGE, ['new']]);
  });

  test('split-updates gives one client two patches and the other one', async () => {
    const server = await serve({ variants: ['split-updates'] });
    const clients = await followAll(server, 'updates', 'updates');
    await server.put(states[0]);
    await Promise.all(clients.map((client) => client.until(() => client.copies.costs['cost-map'].lab.lab === 7)));
    expect(clients.map(({ types }) => types.filter((type) => type === MERGE).length).sort()).toEqual([1, 2]);
  });

  test('picky-driver refuses a large cost, and takes the first state back', async () => {
    const { put } = await serve({ variants: ['picky-driver'] });
    const [large, first] = statesAfter(setCost('north', 'south', 1e7), lower);
    expect([(await put(large)).status, (await put(first)).status]).toEqual([422, 204]);
  });

  test.each([
    ['stops-unprompted', ['costs']],
    ['closes-unprompted', undefined],
  ])('%s interrupts the ninth stream', async (name, stopped) => {
    const server = await serve({ variants: [name] });
    await followAll(server, ...Array(8).fill('updates'));
    const ninth = await server.open(BOTH);
    await ninth.nextData();
    await ninth.nextData();
    expect((await ninth.next())?.json().stopped).toEqual(stopped);
  });

  test('slow-to-notice still takes control requests for a dropped stream', async () => {
    const server = await serve({ variants: ['slow-to-notice'] });
    const [client] = await followAll(server, 'updates');
    client.response.destroy();
    await client.until(() => client.ended);
    await server.ask(MAP);
    expect([(await close(client)).status, (await close(client)).status]).toEqual([204, 404]);
  });
});
