import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { driver as exampleDriver } from '../../docs/examples/driver.js';
import { BUILT_IN } from '../../reference/data/built-in.ts';
import { startServer } from '../../reference/server.ts';
import { judgeWith, onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { bodyOf, listening, problems, requirement } from './judging.ts';

const CURRENT = 'rfc8895/6.7.2/copy-current';
const folder = mkdtempSync(join(tmpdir(), 'alto-changes-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function withServer(options, work) {
  const server = await startServer({ kinds: ['network-map', 'cost-map'], ...options });
  const put = (state) =>
    fetch(server.driverUrl, { method: 'PUT', body: typeof state === 'string' ? state : JSON.stringify(state) });
  const run = (settings) =>
    judgeWith(onFirstStream(), server.url, { seed: 1, fuzzRuns: 0, only: [CURRENT], ...settings });
  const data = () =>
    Promise.all(
      ['regions', 'regions-routingcost-numerical', 'uplinks'].map(async (id) =>
        (await fetch(new URL(`/resources/${id}`, server.url))).json(),
      ),
    );
  return work({ ...server, put, run, data }).finally(server.close);
}

/** For a test that starts no command, which would need real time. */
function withoutWaits(options, work) {
  skipWaits();
  return withServer(options, work);
}

/** The built-in state with one cost and one prefix that depend on `n`. */
function stateNumber(n) {
  const state = structuredClone(BUILT_IN);
  state.maps.regions.costs.routingcost.north.south = 100 + n;
  state.maps.regions['network-map'].peer.ipv4.push(`198.18.${n % 256}.0/24`);
  return state;
}

describe('a driver', () => {
  test('gets the first state back after a failure', () =>
    withoutWaits({ faults: ['copies-drift'] }, async ({ run, data, driverUrl }) => {
      const before = await data();
      const result = await run({ driver: driverUrl, timeout: 0.5 });
      const [{ timeline, path }] = requirement(result, CURRENT).findings;
      expect(path).toMatch(/^\/cost-map\//);
      expect(timeline.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['change', 'data']));
      expect(await data()).toEqual(before);
    }));

  test('gets the first state back after an interruption', () =>
    withoutWaits({}, async ({ run, data, put }) => {
      const [before, stop] = [await data(), new AbortController()];
      let calls = 0;
      const relay = async (request, response) => {
        response.writeHead((await put(await bodyOf(request))).status).end();
        if (++calls === 4) stop.abort();
      };
      const result = await listening(relay, (driver) => run({ driver, signal: stop.signal }));
      expect(result.incomplete).toContain('The run was interrupted.');
      expect(await data()).toEqual(before);
    }));

  test('that dies leaves the first state in a file', () =>
    withoutWaits({}, async ({ run, put }) => {
      let calls = 0;
      const relay = async (request, response) =>
        response.writeHead(++calls > 3 ? 500 : (await put(await bodyOf(request))).status).end();
      const result = await listening(relay, (driver) => run({ driver, out: folder }));
      expect(problems(result)).toEqual([]);
      expect(JSON.parse(readFileSync(result.unrestored.file, 'utf8')).maps.regions).toEqual(BUILT_IN.maps.regions);
      expect(result.gate.exitCode).toBe(3);
    }));

  test.for([
    ['fails', 'echo no database >&2; exit 5', /exit code 5.*no database/],
    ['hangs', 'sleep 600', /did not end/],
    ['does nothing', 'cat > /dev/null', /did not show/],
  ])('that %s is blamed, and the server is not', ([, driverCmd, reason]) =>
    withServer({}, async ({ run }) => {
      const result = await run({ driverCmd, timeout: 1 });
      expect(requirement(result, CURRENT)).toMatchObject({ status: 'untested', reason: expect.stringMatching(reason) });
      expect(result.incomplete.join()).toContain('no fault of the server');
      expect(result.gate.exitCode).toBe(3);
    }),
  );

  test('that refuses the present state gets no other', () =>
    withServer({}, async ({ run }) => {
      const log = join(folder, 'calls');
      const result = await run({ driverCmd: `echo call >> '${log}'; exit 22` });
      expect(requirement(result, CURRENT).reason).toMatch(/could not put it back/);
      expect(readFileSync(log, 'utf8')).toBe('call\ncall\n');
      expect([result.incomplete.join(), result.gate.exitCode]).toEqual([expect.stringContaining('took no state'), 3]);
    }));

  test('can be the example of the manual', () =>
    withoutWaits({}, async ({ run, put }) => {
      const store = {
        canHold: () => true,
        replace: (id, pids, costs) => put({ maps: { [id]: { 'network-map': pids, costs } } }),
      };
      const result = await listening(exampleDriver(store), (driver) => run({ driver }));
      expect(requirement(result, CURRENT).status).toBe('pass');
      expect(readFileSync('docs/drivers.md', 'utf8')).toContain(readFileSync('docs/examples/driver.js', 'utf8'));
    }));
});

describe.for([
  [[], 'pass'],
  [['copies-drift'], 'fail'],
])('with the faults %j', ([faults, status]) => {
  const timeout = status === 'fail' ? 1 : 10;

  test(`a trigger gives a ${status}`, () =>
    withoutWaits({ faults }, async ({ run, put }) => {
      let calls = 0;
      const pull = async (_, response) => response.writeHead((await put(stateNumber(++calls))).status).end();
      expect(requirement(await listening(pull, (trigger) => run({ trigger, timeout })), CURRENT).status).toBe(status);
    }));

  test(`watching gives a ${status}`, () =>
    withoutWaits({ faults }, async ({ run, put }) => {
      let calls = 0;
      const timer = setInterval(() => put(stateNumber(++calls)).catch(() => {}), 700);
      const result = await run({ watch: 3, timeout }).finally(() => clearInterval(timer));
      expect(requirement(result, CURRENT).status).toBe(status);
    }));
});

test('watching a server on which nothing changes passes nothing', () =>
  withServer({}, async ({ run }) => {
    expect(requirement(await run({ watch: 0.2 }), CURRENT)).toMatchObject({
      status: 'untested',
      reason: expect.stringContaining('saw no change'),
    });
  }));

test('a trigger command is run', () =>
  withServer({}, async ({ run }) => {
    const mark = join(folder, 'pulled');
    const result = await run({ triggerCmd: `touch '${mark}'`, timeout: 1 });
    expect(existsSync(mark)).toBe(true);
    expect(requirement(result, CURRENT).reason).toMatch(/changed nothing/);
  }));
