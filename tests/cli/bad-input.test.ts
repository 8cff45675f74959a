import { describe, expect, test } from 'vitest';
import { explainCommand, requirementsCommand } from '../../cli/catalogue.ts';
import { demoCommand } from '../../cli/demo.ts';
import { reportCommand } from '../../cli/report.ts';
import { judgeTargets, type RunFlags, replayCommand } from '../../cli/run.ts';
import { serveCommand } from '../../cli/serve.ts';
import { closedUrl, listen, smallReference } from '../network/servers.ts';
import { type Ended, Folder, STACK_TRACE } from './command.ts';
import { captured } from './in-process.ts';

/** One line, and at most a hint. */
function expectComplaint({ code, stdout, stderr }: Ended, exitCode: number, words: RegExp): void {
  expect({ code, stdout }).toEqual({ code: exitCode, stdout: '' });
  expect(stderr).toMatch(/^error: .+\n(.+\n){0,2}$/);
  expect(stderr).toMatch(words);
  expect(stderr).not.toMatch(STACK_TRACE);
}

const judged = (url?: string, flags: RunFlags = {}): Promise<Ended> =>
  captured(() => judgeTargets(url, { out: new Folder().path, ...flags }));

describe('wrong usage gives exit 2', () => {
  test.each([
    [['demo', '--onyl', 'rfc7285'], /Did you mean --only/],
    [['explian', 'rfc7285/8.2/json'], /neither a command nor a URL.*\nDid you mean "explain"/],
    [['localhost'], /http:\/\//],
    [['explain'], /missing required argument/],
  ])('%j', async (args, words) => {
    expectComplaint(await new Folder().run(args), 2, words);
  });

  test('no arguments give the help', async () => {
    expect(await new Folder().run([])).toMatchObject({ code: 2, stderr: expect.stringContaining('Usage:') });
  });

  test.each<[RunFlags, RegExp]>([
    [{ only: ['rfc7285/11.2.2/complet'] }, /Did you mean "rfc7285\/11.2.2\/complete"/],
    [{ skip: ['rfc7285/1'] }, /--skip .* matches no requirement/],
    [{ only: ['rfc7285'], skip: ['rfc7285'] }, /leave no requirement/],
    [{ only: ['rfc7285'], require: ['rfc8895'] }, /lies outside/],
    [{ timeout: Number.NaN }, /--timeout needs a number above 0/],
    [{ concurrency: 0 }, /--concurrency needs a whole number, 1 or more/],
    [{ failOn: 'may' as 'must' }, /"must" or "should"/],
    [{ updateBaseline: true }, /needs --baseline/],
    [{ driver: '/driver', driverCmd: 'true' }, /not both/],
    [{ mapOrigin: ['nowhere'] }, /FROM=TO/],
    [{ target: ['a'] }, /No config file names the target/],
  ])('%j, before anything is sent', async (flags, words) => {
    const { url, sockets } = await listen(() => {});
    expectComplaint(await judged(url, flags), 2, words);
    expect(sockets.size).toBe(0);
  });

  test('a URL that is missing, or has no scheme or the wrong one', async () => {
    const url = await closedUrl();
    expectComplaint(await judged(), 2, /No URL/);
    expectComplaint(await judged(url.replace('http://', '')), 2, new RegExp(`no scheme.*\nWrite it as ${url}`));
    expectComplaint(await judged(url.replace('http', 'ftp')), 2, /neither http nor https/);
  });

  test('a misspelt ID, prefix or fault', async () => {
    expectComplaint(await captured(() => explainCommand('rfc7285/11.2/complete')), 2, /"rfc7285\/11.2.2\/complete"/);
    expectComplaint(await captured(() => requirementsCommand('rfc7258', {})), 2, /Did you mean "rfc7285"/);
    expectComplaint(await captured(() => demoCommand({ fault: ['map-with-gp'] })), 2, /Did you mean "map-with-gap"/);
  });

  test('a port that is taken', async () => {
    const port = Number(new URL((await listen(() => {})).url).port);
    expectComplaint(await captured(() => serveCommand({ host: '127.0.0.1', port })), 2, /EADDRINUSE.*\n.*--port/);
  });

  test('a file in the way of the reports, or a file that is no result or case', async () => {
    const folder = new Folder();
    const [file, url] = [folder.write('other.json', { format: 1 }), await closedUrl()];
    expectComplaint(await judged(url, { out: file }), 2, /Cannot write to the folder/);
    expectComplaint(await captured(() => reportCommand([file], { out: folder.path })), 2, /other\.json, line 1/);
    expectComplaint(await captured(() => replayCommand(file, url, {})), 2, /other\.json, line 1/);
    const newer = folder.write('newer.json', { format: 2 });
    expectComplaint(await captured(() => reportCommand([newer], { out: folder.path })), 2, /newer release/);
  });
});

describe('nothing to judge gives exit 3', () => {
  test('a refused connection, and reports that say so', async () => {
    const folder = new Folder();
    expectComplaint(await folder.run(['run', await closedUrl()]), 3, /ECONNREFUSED.*\nIs the server running/);
    expect(folder.read('alto-report/junit.xml')).toContain('<error');
  });

  test('a network map, or nothing, at the URL', async () => {
    const { url } = await smallReference();
    expectComplaint(await judged(new URL('/resources/regions', url).href), 3, /holds a network map.*\n.*Directory/);
    expectComplaint(await judged(new URL('/nothing', url).href), 3, /answered 404/);
  });

  test.each([
    ['text/html', '<!doctype html>\n<title>Welcome</title>', /holds a web page/],
    ['application/json', '{}', /no "resources" object/],
    ['text/plain', '\x1b[2J\nerror: forged', /not JSON.*\\u001b\[2J\\nerror/],
  ])('%s at the URL', async (type, body, words) => {
    const { url } = await listen((_, response) => response.writeHead(200, { 'content-type': type }).end(body));
    expectComplaint(await judged(url), 3, words);
  });
});
