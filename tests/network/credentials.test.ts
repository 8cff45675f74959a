import type { IncomingMessage } from 'node:http';
import { describe, expect, test } from 'vitest';
import { judgeTargets } from '../../cli/run.ts';
import { type JudgeOptions, judge } from '../../library/index.ts';
import { BUILT_IN } from '../../reference/data/built-in.ts';
import { createHandler } from '../../reference/server.ts';
import { Folder } from '../cli/command.ts';
import { captured } from '../cli/in-process.ts';
import {
  behind,
  EVERY_KIND,
  type Front,
  idsWith,
  listen,
  PASSED_BY_EVERY_KIND,
  smallReference,
  statusOf,
} from './servers.ts';

const DIGEST = 'rfc7285/8.3.5/digest';
const PASSWORD = 'Zq7"pä:ss/<w0rd>&\'x';
const USER = `ada:${PASSWORD}`;
const BASIC = Buffer.from(USER).toString('base64');
const TOKEN = 'Vt9.tok/en+4711==';
const CREDENTIALS = { user: USER, header: [`X-Key: ${TOKEN}`] };

const basic: Front = ({ headers }, response, pass) => {
  if (headers.authorization === `Basic ${BASIC}`) pass();
  else response.writeHead(401, { 'www-authenticate': 'Basic realm="alto"' }).end();
};

describe('getting in, on streams and control URIs too', () => {
  test.each(['MD5', 'SHA-256'] as const)('Digest with %s', async (algorithm) => {
    const { url } = await smallReference({ digest: { user: 'ada', password: PASSWORD, algorithm } });
    expect(idsWith(await judge(url, { ...EVERY_KIND, user: USER }), 'pass')).toEqual([DIGEST, ...PASSED_BY_EVERY_KIND]);
  });

  test('Basic gets us in, and is no Digest', async () => {
    const result = await judge(behind(basic), { ...EVERY_KIND, user: USER });
    expect(idsWith(result, 'pass')).toEqual(PASSED_BY_EVERY_KIND);
    expect(statusOf(result, DIGEST)).toBe('fail');
  });

  test('a login in the URL, which also serves the driver and is not recorded', async () => {
    const { url, driverUrl: driver } = await smallReference({ digest: { user: 'ada', password: PASSWORD } });
    const result = await judge(url.replace('//', `//ada:${encodeURIComponent(PASSWORD)}@`), {
      only: ['rfc7285/6.3/tag-follows-content'],
      fuzzRuns: 0,
      driver,
    });
    expect([result.gate.exitCode, result.target.url]).toEqual([0, url]);
  });

  test('--header is on every request', async () => {
    const keys = new Set<unknown>();
    const server = behind(({ headers }, _, pass) => {
      keys.add(headers['x-key']);
      pass();
    });
    expect(idsWith(await judge(server, { ...EVERY_KIND, ...CREDENTIALS }), 'pass')).toEqual(PASSED_BY_EVERY_KIND);
    expect([...keys]).toEqual([TOKEN]);
  });

  test.each([
    [undefined, 'asks for credentials'],
    ['ada:wrong-one', 'refuses our credentials'],
  ])('with the login %s there is nothing to judge', async (user, message) => {
    const { url } = await smallReference({ digest: { user: 'ada', password: PASSWORD } });
    const { aborted, gate } = await judge(url, { user });
    expect(aborted).toEqual({ message: expect.stringContaining(message), hint: expect.stringContaining('--user') });
    expect(gate.exitCode).toBe(3);
  });
});

describe('another origin gets no credentials', () => {
  const ways: Record<string, (origin: string) => Front> = {
    redirect: (origin) => (request, response) => void response.writeHead(307, { location: origin + request.url }).end(),
    // The reference server makes its links from this header.
    link: (origin) => (request, _, pass) => {
      request.headers.host = new URL(origin).host;
      pass();
    },
  };

  test.each(Object.entries(ways))('by a %s, even if it asks', async (_, way) => {
    const requests: IncomingMessage[] = [];
    const other = await listen((request, response) => {
      requests.push(request);
      response.writeHead(401, { 'www-authenticate': 'Basic realm="alto"' }).end();
    });
    const { url } = await listen(behind((q, r, pass) => basic(q, r, () => way(other.origin)(q, r, pass))));
    const options = { ...EVERY_KIND, ...CREDENTIALS };
    await judge(url, options);
    expect(requests).toEqual([]);
    const { incomplete } = await judge(url, { ...options, allowOrigin: [other.origin] });
    expect(requests).not.toEqual([]);
    expect(requests.filter(({ headers }) => headers.authorization ?? headers['x-key'])).toEqual([]);
    expect(incomplete.join()).toContain("only to the target's origin");
  });

  test('as a driver, which can have a login of its own', async () => {
    const seen: unknown[][] = [];
    const other = await listen(({ headers }, response) => {
      seen.push([headers.authorization, headers['x-key']]);
      response.writeHead(401, { 'www-authenticate': 'Basic realm="driver"' }).end();
    });
    const driver = other.origin.replace('//', '//bob:own-secret@');
    const only = ['rfc7285/6.3/tag-follows-content'];
    const result = await judge(behind(basic), { ...CREDENTIALS, only, driver, fuzzRuns: 0 });
    expect(new Set(seen.flat())).toEqual(new Set([undefined, `Basic ${btoa('bob:own-secret')}`]));
    expect(JSON.stringify(result)).not.toContain('own-secret');
  });
});

describe('secrets that the server echoes', () => {
  const TELLTALE = new RegExp(`Zq7|w0rd|Vt9|4711|c00kie|${BASIC.slice(4, 14)}`);
  const echo: Front = ({ headers }, response) => {
    const text = JSON.stringify({ password: PASSWORD, inUrl: encodeURIComponent(TOKEN), ...headers });
    response.writeHead(500, { 'x-echo': `${TOKEN} ${headers.authorization}`, 'set-cookie': 'id=c00kie-99; Path=/' });
    response.end(`${PASSWORD} ${text}`);
  };

  test.each(['/directory', '/resources/regions', '/resources/updates'])('at %s are in no output', async (path) => {
    const server = behind((q, r, pass) => basic(q, r, () => (q.url === path ? echo(q, r, pass) : pass())));
    const { url } = await listen(server);
    const folder = new Folder();
    const flags = { ...CREDENTIALS, only: ['rfc7285/9.2.2', 'rfc8895/6.2'], out: folder.at('alto-report') };
    const { stdout, stderr } = await captured(() => judgeTargets(url, flags));
    for (const text of [stdout + stderr, ...Object.values(folder.files())]) {
      expect(text).toContain('redacted');
      expect(text).not.toMatch(TELLTALE);
    }
  });

  test('in a resource ID are not in the progress', async () => {
    const server = createHandler({ state: { maps: { 'map-of-hush-hush-key': BUILT_IN.maps.regions } } });
    const activities = new Set<string>();
    await judge(server, {
      header: ['X-Key: hush-hush-key'],
      only: ['rfc7285/11.2.2/complete'],
      onProgress: ({ activity }) => activities.add(activity),
    });
    expect([...activities]).toContain('rfc7285/11.2.2/complete on map-of-[redacted]');
    expect([...activities].join()).not.toContain('hush');
  });
});

test.each<JudgeOptions>([{ header: ['X-Debug: 1', 'X-Level: 0'] }, { user: 'alto:alto' }, { user: 'ada:1' }])(
  'masking %j leaves URLs, media types and IDs whole',
  async (options) => {
    const { url } = await smallReference({ faults: ['map-with-gap'] });
    const { target, requirements } = await judge(url, { ...options, only: ['rfc7285/11.2.2/complete'] });
    const [finding] = requirements[0]?.findings ?? [];
    expect(target.url).toBe(url);
    expect(finding?.message).toContain('240.0.0.0/4');
    expect(finding?.exchange?.curl).toContain(`alto-error+json' ${new URL(url).origin}/resources/regions`);
  },
);

test('a bad header or login is refused without being repeated', async () => {
  const { url } = await smallReference();
  for (const options of [{ header: [`Bearer ${TOKEN}`] }, { header: [`A: ${TOKEN}\r\nB: c`] }, { user: TOKEN }]) {
    await expect(judge(url, options)).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.not.stringContaining(TOKEN),
    });
  }
});

test.each(['access_token=Vt9%2Ftok4711', 'v=2&t=Vt9.tok.4711', 'key=Vt9k', 'Vt9tok4711'])(
  'the token in ?%s is sent, and is in no output',
  async (query) => {
    const asked: unknown[] = [];
    const server = behind((request, response, pass) => {
      asked.push(request.url);
      if (request.url?.startsWith('/directory')) pass();
      else response.writeHead(404).end(`${asked[0]} ${decodeURIComponent(`${asked[0]}`)}`);
    });
    const result = await judge(server, { path: `/directory?${query}`, only: ['rfc7285/9.2.2/serves-get'] });
    expect(asked[0]).toBe(`/directory?${query}`);
    expect(result.target.url).toMatch(/\/directory\?.*\[redacted\]$/);
    expect(JSON.stringify(result)).not.toContain('Vt9');
  },
);

test.each<JudgeOptions>([
  { header: ['X-Client: 127.0.0.1'] },
  { header: ['X-Part: directory'] },
  { user: 'ada:127.0.0.1' },
])("masking %j leaves the target's address whole", async (options) => {
  const { url } = await smallReference({ faults: ['map-with-gap'] });
  const { target, requirements } = await judge(url, { ...options, only: ['rfc7285/11.2.2/complete'] });
  expect(target.url).toBe(url);
  expect(requirements[0]?.findings[0]?.exchange?.curl).toContain(`${new URL(url).origin}/resources/regions`);
});
