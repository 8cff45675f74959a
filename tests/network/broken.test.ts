import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, test } from 'vitest';
import { BREAKAGES, HTTP2_BREAKAGES, MULTIPART_BREAKAGES } from '../../bench/breakages.ts';
import { judge } from '../../library/index.ts';
import { Folder } from '../cli/command.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { THOROUGH } from '../support/thorough.ts';
import { badCosts, endlessIrds, REACHES } from './broken.ts';
import { behind, EVERY_KIND, failures, idsWith, listen, listenHttp2, statusOf } from './servers.ts';

const ON_MAPS = ['rfc7285/8.2', 'rfc7285/9.2.2/serves-get'];
const ON_STREAMS = ['rfc8895/5.1/event-format', 'rfc8895/6.2'];
/** These end only with a time-out. */
const SILENT = ['no answer', 'a body that drips', 'invalid UTF-8'];
/** Past a limit of ours nothing is the server's failure. */
const OVER_A_LIMIT = ['an endless body', 'a gzip bomb', 'a redirect loop', 'a Retry-After of a year'];

const CASES = [
  ...Object.entries(BREAKAGES).map(([name, breakage]) => ({ name, breakage, version: '1.1' })),
  ...Object.entries({ ...BREAKAGES, ...HTTP2_BREAKAGES }).map(([name, breakage]) => ({ name, breakage, version: '2' })),
];

/** Short of a thorough run, each case takes two places, and a breakage that both versions have meets all four. */
function placesFor(version: string) {
  return Object.entries(REACHES).filter((_, at) => THOROUGH || (at % 2 === 0) === (version === '2'));
}

describe.each(CASES)('$name, in HTTP $version,', ({ name, breakage, version }) => {
  test.each(placesFor(version))('at %s gives a finding or exit 3', async (where, reaches) => {
    skipWaits();
    const server = behind((request, response, pass) =>
      reaches(request.url ?? '') ? breakage(request, response) : pass(),
    );
    const only = [...(where === 'one update stream' ? [] : ON_MAPS), ...(where === 'one cost map' ? [] : ON_STREAMS)];
    const timeout = SILENT.includes(name) ? 0.3 : 30;
    const { url } = await (version === '2' ? listenHttp2(server) : listen(server));
    const result = await judge(url, { only, timeout, maxBody: 2, concurrency: 32, fuzzRuns: 0 });
    expect(idsWith(result, 'error')).toEqual([]);
    expect(result.gate.exitCode).not.toBe(0);
    expect([...idsWith(result, 'fail'), ...result.incomplete]).not.toEqual([]);
    if (OVER_A_LIMIT.includes(name)) expect(idsWith(result, 'fail')).toEqual([]);
    expect(result.aborted?.message ?? '').not.toContain('Blocked');
  });
});

describe.each(Object.entries(MULTIPART_BREAKAGES))('%s', (_, breakage) => {
  const onlyVectors = { kinds: ['network-map', 'path-vector'] };
  const settings = { timeout: 30, maxBody: 2, fuzzRuns: 0 };

  function expectLimit(result) {
    expect([result.gate.exitCode, idsWith(result, 'error'), failures(result)]).toEqual([3, [], []]);
    expect(result.incomplete).toContainEqual(expect.stringMatching(/limit|--max-body/));
  }

  test('in an answer is past a limit of ours, and the other resources are judged', async () => {
    const server = behind(
      (request, response, pass) => (request.url === '/resources/path-vector' ? breakage(request, response) : pass()),
      onlyVectors,
    );
    const result = await judge(server, { ...settings, only: ['rfc9275/7.2.6'] });
    expectLimit(result);
    expect(statusOf(result, 'rfc9275/7.2.6/network-map-tag')).toBe('pass');
  });

  test('on a stream is past a limit of ours', async () => {
    const server = behind(async (request, response, pass) => {
      if (request.url !== '/resources/updates') return pass();
      await once(request, 'readable');
      const body = request.read();
      request.unshift(body);
      return body.includes('"path-vector"') ? breakage(request, response) : pass();
    }, onlyVectors);
    expectLimit(await judge(server, { ...settings, only: ['rfc8895/6.4/full-replacement'] }));
  });
});

test('a resource that never answers is soon left alone', async () => {
  skipWaits();
  let asked = 0;
  const server = behind(({ url }, _, pass) => (url === '/resources/regions-filter' ? asked++ : pass()));
  const result = await judge(server, { only: ['rfc7285/11.3.1'], timeout: 0.5, concurrency: 1, fuzzRuns: 0 });
  expect([result.gate.exitCode, idsWith(result, 'fail')]).toEqual([3, []]);
  expect(asked).toBeLessThanOrEqual(4);
});

test.each(['server', 'proxy'])('a %s that hangs before the handshake does not keep the command alive', async (who) => {
  const { origin } = await listen(createServer((socket) => socket.resume()));
  const env = who === 'proxy' ? { https_proxy: origin } : {};
  const { code, stderr } = await new Folder().run([origin.replace('http', 'https'), '--timeout', '0.2'], env);
  expect([code, stderr]).toEqual([3, expect.stringContaining('no complete answer within 0.2 s')]);
});

test('a server that dies halfway leaves what was seen, and no failure', async () => {
  skipWaits();
  let served = 0;
  const server = await listen(behind((_, __, pass) => (++served < 60 ? pass() : server.close())));
  const result = await judge(server.url, { only: ['rfc7285'], fuzzRuns: 0 });
  expect(result.incomplete).toContain('The server stopped answering during the run.');
  expect([result.gate.exitCode, idsWith(result, 'fail'), idsWith(result, 'error')]).toEqual([3, [], []]);
  expect(statusOf(result, 'rfc7285/9.2/directory')).toBe('pass');
});

test('an endless chain of IRDs ends at --max-irds', async () => {
  const { requests, incomplete, gate } = await judge(endlessIrds(1), { ...EVERY_KIND, maxIrds: 30 });
  expect([requests, gate.exitCode]).toEqual([30, 3]);
  expect(incomplete[0]).toContain('30 IRDs (--max-irds)');
});

test('an endless tree of wide IRDs ends before it fills the memory', async () => {
  const { resources, incomplete } = await judge(endlessIrds(500), { only: ['rfc7285/11.2.2/complete'] });
  expect(incomplete[0]).toContain('20000 IRD entries (--max-irds)');
  expect(resources.length).toBeLessThan(30_000);
});

test('headers past our limit leave the resource untested', async () => {
  const server = behind(({ url }, response, pass) => {
    if (url === '/resources/regions') response.setHeader('x-pad', 'x'.repeat(300_000));
    pass();
  });
  const { incomplete, gate } = await judge(server, { only: ['rfc7285/11.2.2/complete'] });
  expect([gate.exitCode, incomplete[0]]).toEqual([3, 'regions sent more than our limit of 256 KiB of headers.']);
});

test('a million bad costs give one finding, and small reports', async () => {
  const folder = new Folder();
  const { requirements } = await judge(badCosts(1000), { out: folder.at('alto-report'), timeout: 60 });
  const findings = requirements.flatMap((each) => each.findings).filter(({ resource }) => resource === 'costs');
  expect(findings).toMatchObject([{ count: 1_000_000, examples: expect.any(Array) }]);
  expect(Buffer.byteLength(Object.values(folder.files()).join(''))).toBeLessThan(2e6);
});
