import { once } from 'node:events';
import http from 'node:http';
import { connect, createServer } from 'node:net';
import { beforeEach, expect, test, vi } from 'vitest';
import { proxyFor } from '../../harness/http/proxies.ts';
import { judge } from '../../library/index.ts';
import { Folder } from '../cli/command.ts';
import { authority, clientIdentity, serverIdentity } from './certificates.ts';
import {
  behind,
  closedUrl,
  EVERY_KIND,
  failures,
  handler,
  idsWith,
  listen,
  PASSED_BY_EVERY_KIND,
  smallReference,
} from './servers.ts';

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
    request.pipe(onward.on('error', () => (response.headersSent ? response.destroy() : response.writeHead(502).end())));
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
  const { url } = await smallReference();
  const { origin, seen } = await proxyTo(url);
  vi.stubEnv(name, origin);
  const result = await judge(url, EVERY_KIND);
  expect(idsWith(result, 'pass')).toEqual(PASSED_BY_EVERY_KIND);
  expect(seen).toContain(`GET ${url}`);
  expect(seen).toHaveLength(result.requests);
});

test('https_proxy tunnels, with a login, a private authority and a client certificate', async () => {
  const { url } = await smallReference({ tls: { ...serverIdentity, clientCa: authority.cert } });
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
  const [plain, secure] = [await smallReference(), await smallReference({ tls: serverIdentity })];
  const { origin, seen } = await proxyTo(plain.url);
  vi.stubEnv('http_proxy', origin);
  const results = [await judge(handler(), EVERY_KIND), await judge(secure.url, { ...EVERY_KIND, insecure: true })];
  vi.stubEnv('no_proxy', 'example.invalid,127.0.0.1');
  results.push(await judge(plain.url, EVERY_KIND));
  expect(results.map(({ gate }) => gate.exitCode)).toEqual([0, 0, 0]);
  expect(seen).toEqual([]);
});

test.each(['http', 'https'])('a proxy that refuses us is named as the cause, over %s', async (scheme) => {
  const { url } = await smallReference({ tls: scheme === 'https' ? serverIdentity : undefined });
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
  const { url } = await smallReference();
  vi.stubEnv('http_proxy', new URL(await closedUrl()).host);
  expect((await judge(url)).aborted?.hint).toContain('A proxy is set');
  vi.stubEnv('http_proxy', 'not a url');
  await expect(judge(url)).rejects.toThrow('proxy variable');
});

test.each([
  ['*', 'alto.example', true],
  ['other,*', 'alto.example', false],
  ['example', 'alto.example', true],
  ['.EXAMPLE.', 'alto.example', true],
  ['.alto.example', 'alto.example.', true],
  ['to.example', 'alto.example', false],
  ['other alto.example', 'alto.example', true],
  ['alto.example:80', 'alto.example', false],
  ['192.0.2.0/25', '192.0.2.127', true],
  ['192.0.2.0/25', '192.0.2.128', false],
  ['192.0.2.0/33', '192.0.2.0', false],
  ['2.1', '192.0.2.1', false],
  ['2001:db8::/32', '[2001:db8::1]', true],
  ['2001:db8:0::1', '[2001:db8::1]', true],
])('no_proxy=%s for %s: %s', (list, host, exempt) => {
  vi.stubEnv('http_proxy', 'proxy.example');
  vi.stubEnv('no_proxy', '');
  vi.stubEnv('NO_PROXY', list);
  expect(proxyFor(new URL(`http://${host}/`))?.port).toBe(exempt ? undefined : 1080);
});

test('a proxy variable that the target does not use can hold anything', async () => {
  vi.stubEnv('https_proxy', 'socks4://proxy.example');
  expect((await judge((await smallReference()).url, EVERY_KIND)).gate.exitCode).toBe(0);
});

test.each(['socks5', 'socks5h'])('%s tunnels, with a login', async (scheme) => {
  const { url } = await smallReference();
  const logins = new Set<string>();
  const { origin } = await listen(
    createServer(async (socket) => {
      const ask = async (answer: number[]): Promise<Buffer> => {
        const [message] = await once(socket, 'data');
        socket.write(Buffer.from(answer));
        return message;
      };
      await ask([5, 2]);
      logins.add((await ask([1, 0])).toString());
      await ask([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]);
      const onward = connect(Number(new URL(url).port), '127.0.0.1');
      socket.on('close', () => onward.destroy());
      socket.pipe(onward.on('error', () => socket.destroy())).pipe(socket);
    }),
  );
  vi.stubEnv('all_proxy', origin.replace('http://', `${scheme}://${LOGIN}@`));
  expect(idsWith(await judge(url, EVERY_KIND), 'pass')).toEqual(PASSED_BY_EVERY_KIND);
  expect([...logins]).toEqual(['\x01\x04gate\x0cpr0xy-s3cret']);
});

test('HTTP/2 goes through a tunnel', async () => {
  const { url } = await smallReference({ tls: serverIdentity });
  const { origin, seen } = await proxyTo(url);
  vi.stubEnv('https_proxy', origin);
  const result = await judge(url, { ...EVERY_KIND, insecure: true, http2: true });
  expect([result.httpVersion, result.gate.exitCode]).toEqual(['2', 0]);
  expect(seen).not.toEqual([]);
});

test("a proxy's own 502 fails nothing, and the proxy is named", async () => {
  let asked = 0;
  const { url } = await listen(
    behind(({ url, socket }, _, pass) => (url === '/resources/regions' && ++asked === 1 ? socket.destroy() : pass())),
  );
  vi.stubEnv('http_proxy', (await proxyTo(url)).origin);
  const result = await judge(url, EVERY_KIND);
  expect([result.gate.exitCode, failures(result)]).toEqual([0, []]);
  expect(result.warnings?.join()).toMatch(/forward proxy 127.0.0.1:\d+ \(http_proxy\).*no_proxy/);
});

test.each(['Connection: close', 'Connection: keep-alive, TE', 'Proxy-Authorization: Bearer abcdef', 'X-Empty:'])(
  'the header "%s" can be sent through a proxy, and in HTTP/2',
  async (header) => {
    const { url } = await smallReference();
    const options = { ...EVERY_KIND, header: [header, `HOST: ${new URL(url).host}`] };
    const direct = await judge(url, { ...options, http2: true });
    vi.stubEnv('http_proxy', (await proxyTo(url)).origin);
    expect([direct.gate.exitCode, (await judge(url, options)).gate.exitCode]).toEqual([0, 0]);
  },
);
