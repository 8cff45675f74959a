import http from 'node:http';
import { connect } from 'node:net';
import { beforeEach, expect, test, vi } from 'vitest';
import { judge } from '../../library/index.ts';
import { createHandler } from '../../reference/server.ts';
import { Folder } from '../cli/command.ts';
import { authority, clientIdentity, serverIdentity } from './certificates.ts';
import { closedUrl, EVERY_KIND, idsWith, listen, PASSED_BY_EVERY_KIND, reference } from './servers.ts';

const LOGIN = 'gate:pr0xy-s3cret';

beforeEach(() => {
  for (const name of ['http_proxy', 'https_proxy', 'all_proxy', 'no_proxy']) {
    vi.stubEnv(name, undefined);
    vi.stubEnv(name.toUpperCase(), undefined);
  }
  return () => void vi.unstubAllEnvs();
});

/** It leads to the one target, whatever it is asked for. */
async function proxyTo(target: string, login?: string): Promise<{ origin: string; seen: string[] }> {
  const { hostname: host, port } = new URL(target);
  const seen: string[] = [];
  const admits = ({ headers, method, url }: http.IncomingMessage): boolean => {
    seen.push(`${method} ${url}`);
    return !login || headers['proxy-authorization'] === `Basic ${btoa(login)}`;
  };
  const server = http.createServer((request, response) => {
    if (!admits(request)) return void response.writeHead(407).end();
    const { method, headers, url = '' } = request;
    const onward = http.request({ host, port, method, headers, path: new URL(url).pathname }, (answer) => {
      answer.on('error', () => {}).pipe(response.writeHead(answer.statusCode ?? 502, answer.headers));
    });
    response.on('close', () => onward.destroy());
    request.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('connect', (request, socket) => {
    if (!admits(request)) return void socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    const onward = connect(Number(port), host, () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
    socket.on('close', () => onward.destroy());
    socket.pipe(onward.on('error', () => socket.destroy())).pipe(socket);
  });
  return { origin: (await listen(server)).origin, seen };
}

test.each(['http_proxy', 'HTTP_PROXY', 'all_proxy'])('%s forwards requests, streams and control', async (name) => {
  const { url } = await reference();
  const { origin, seen } = await proxyTo(url);
  vi.stubEnv(name, origin);
  const result = await judge(url, EVERY_KIND);
  expect(idsWith(result, 'pass')).toEqual(PASSED_BY_EVERY_KIND);
  expect(seen).toContain(`GET ${url}`);
  expect(seen).toHaveLength(result.requests);
});

test('https_proxy tunnels, with a login, a private authority and a client certificate', async () => {
  const { url } = await reference({ tls: { ...serverIdentity, clientCa: authority.cert } });
  const { origin, seen } = await proxyTo(url, LOGIN);
  vi.stubEnv('https_proxy', origin.replace('//', `//${LOGIN}@`));
  const folder = new Folder();
  const cacert = folder.write('ca.pem', authority.cert);
  const cert = folder.write('both.pem', clientIdentity.cert + clientIdentity.key);
  const result = await judge(url, { ...EVERY_KIND, cacert, cert });
  expect(idsWith(result, 'pass')).toEqual(['rfc7285/8.3.5/tls', ...PASSED_BY_EVERY_KIND]);
  expect(new Set(seen)).toEqual(new Set([`CONNECT ${new URL(url).host}`]));
});

test('a proxy is passed by for no_proxy, for the other scheme and for a handler', async () => {
  const [plain, secure] = [await reference(), await reference({ tls: serverIdentity })];
  const { origin, seen } = await proxyTo(plain.url);
  vi.stubEnv('http_proxy', origin);
  const results = [
    await judge(createHandler(), EVERY_KIND),
    await judge(secure.url, { ...EVERY_KIND, insecure: true }),
  ];
  vi.stubEnv('no_proxy', 'example.invalid,127.0.0.1');
  results.push(await judge(plain.url, EVERY_KIND));
  expect(results.map(({ gate }) => gate.exitCode)).toEqual([0, 0, 0]);
  expect(seen).toEqual([]);
});

test.each(['http', 'https'])('a proxy that refuses us is named as the cause, over %s', async (scheme) => {
  const { url } = await reference({ tls: scheme === 'https' ? serverIdentity : undefined });
  const { origin } = await proxyTo(url, 'gate:another');
  vi.stubEnv(`${scheme}_proxy`, origin.replace('//', `//${LOGIN}@`));
  const result = await judge(url, { insecure: true });
  expect(result.aborted).toEqual({
    message: expect.stringMatching(/proxy.*407/),
    hint: expect.stringMatching(/_proxy/),
  });
  expect(JSON.stringify(result)).not.toContain('pr0xy-s3cret');
});

test('a proxy that is down, or is no URL, is named', async () => {
  const { url } = await reference();
  vi.stubEnv('http_proxy', new URL(await closedUrl()).host);
  expect((await judge(url)).aborted?.hint).toContain('A proxy is set');
  vi.stubEnv('http_proxy', 'not a url');
  await expect(judge(url)).rejects.toThrow('proxy variable');
});
