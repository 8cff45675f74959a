import type { RequestListener } from 'node:http';
import { afterEach, expect, test, vi } from 'vitest';
import { showProgress, wantsColour } from '../../cli/progress.ts';
import { judgeTargets } from '../../cli/run.ts';
import { behind, closedUrl, listen, smallReference } from '../network/servers.ts';
import { Folder, start } from './command.ts';
import { captured } from './in-process.ts';

const ESC = '\x1b';
const only = ['rfc7285/11.2.2/complete'];

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

test.each([
  [{}, true, true],
  [{}, false, false],
  [{ NO_COLOR: '1' }, true, false],
  [{ NO_COLOR: '1', FORCE_COLOR: '1' }, true, false],
  [{ NO_COLOR: '' }, true, true],
  [{ TERM: 'dumb' }, true, false],
])('with %j, and terminal %s, colour is %s', (env, isTTY, colour) => {
  for (const [name, value] of Object.entries({ NO_COLOR: undefined, FORCE_COLOR: undefined, TERM: 'xterm', ...env })) {
    vi.stubEnv(name, value);
  }
  expect(wantsColour({ isTTY } as NodeJS.WriteStream)).toBe(colour);
});

test('the report is coloured only where colour is wanted', async () => {
  const [{ url }, out] = [await smallReference(), new Folder().path];
  vi.stubEnv('FORCE_COLOR', '1');
  vi.stubEnv('NO_COLOR', undefined);
  expect((await captured(() => judgeTargets(url, { only, out }))).stdout).toContain(`${ESC}[32m`);
  vi.stubEnv('NO_COLOR', '1');
  expect((await captured(() => judgeTargets(url, { only, out }))).stdout).not.toContain(ESC);
});

test('off a terminal, progress is a plain line now and then', async () => {
  vi.useFakeTimers();
  const { stderr } = await captured(() => {
    const progress = showProgress();
    progress.update({ done: 1, total: 2, failures: 0, activity: `on ${ESC}[2J` });
    vi.advanceTimersByTime(15_000);
    progress.stop();
    return 0;
  });
  expect(stderr).toBe('10 s  1/2 checks, 0 failing  on \\u001b[2J\n');
});

test('what a server sends stays text on the terminal and in a shell', async () => {
  const hostile = `${ESC}]0;title\x07\r\n✓ forged\x9b2J\u202e`;
  const asked: unknown[] = [];
  const server: RequestListener = ({ url, headers }, response) => {
    const entry = { uri: "/map'$(pwd)';a=*&b", 'media-type': 'application/alto-networkmap+json' };
    if (url !== '/directory') asked.push(url);
    const body = url === '/directory' ? { resources: { [hostile]: entry } } : { 'network-map': { [hostile]: hostile } };
    response.writeHead(200, { 'content-type': headers.accept?.split(',')[0] }).end(JSON.stringify(body));
  };
  const [{ url }, folder] = [await listen(server), new Folder()];
  vi.stubEnv('NO_COLOR', '1');
  const { code, stdout } = await captured(() => judgeTargets(url, { out: folder.path, fuzzRuns: 0 }));
  expect(code).toBe(1);
  expect(stdout).toContain('\\u001b]0;title');
  expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
  expect(stdout).not.toMatch(/^✓ forged/m);
  const [path] = asked.splice(0);
  const [curl = ''] = /curl .*\/map.*/.exec(stdout) ?? [];
  expect((await start('bash', ['-c', curl], { cwd: folder.path })).stdout).toContain('network-map');
  expect(asked).toEqual([path]);
});

test('Ctrl-C puts the data back and writes reports that are marked incomplete', async () => {
  const folder = new Folder();
  let puts = 0;
  const { url, origin } = await listen(
    behind(({ method }, _, pass) => {
      if (method === 'PUT' && ++puts === 3) running.child.kill('SIGINT');
      pass();
    }),
  );
  const map = async (): Promise<unknown> => (await fetch(`${origin}/resources/regions`)).json();
  const before = await map();
  const running = folder.run([url, '--driver', `${origin}/driver`, '--only', 'rfc7285/6.3', '--fuzz-time', '3600']);
  const { code, stdout } = await running;
  expect([code, folder.result().incomplete[0]]).toEqual([3, 'The run was interrupted.']);
  expect(Object.keys(folder.files())).toHaveLength(4);
  for (const text of [stdout, ...Object.values(folder.files())]) expect(text).toContain('incomplete');
  expect(await map()).toEqual(before);
});

test('--max-time ends a run that hangs, and the reports say so', async () => {
  const folder = new Folder();
  const { url } = await listen(behind((request, _, pass) => request.url?.endsWith('/directory') && pass()));
  const { code } = await captured(() =>
    judgeTargets(url, { out: folder.at('alto-report'), maxTime: 0.5, timeout: 3600 }),
  );
  expect([code, folder.result().incomplete[0]]).toEqual([3, 'The run reached --max-time (0.5 s).']);
  expect(folder.read('alto-report/report.md')).toContain('--max-time');
});

test('--wait outlasts a server that is starting, and gives up on one that is not', async () => {
  const out = new Folder().path;
  let early = 0;
  const { url } = await listen(
    behind((_, response, pass) => {
      if (++early > 3) pass();
      else if (early === 1) response.destroy();
      else response.writeHead(early === 2 ? 502 : 404).end();
    }),
  );
  expect((await captured(() => judgeTargets(url, { only, out, wait: 3600 }))).code).toBe(0);
  const down = await closedUrl();
  const { code, stderr } = await captured(() => judgeTargets(down, { only, out, wait: 0.3 }));
  expect([code, stderr]).toEqual([3, expect.stringContaining('ECONNREFUSED')]);
});
