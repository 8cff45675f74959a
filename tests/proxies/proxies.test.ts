import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { type JudgeOptions, judge, type Result } from '../../library/index.ts';
import { BUILT_IN } from '../../reference/data/built-in.ts';
import { createHandler } from '../../reference/server.ts';
import { serverIdentity } from '../network/certificates.ts';
import { behind, failures, idsWith, listen, smallReference, statusOf } from '../network/servers.ts';
import { WHOLE } from '../support/small-reference.ts';
import { apacheWithDigest, nginx } from './programs.ts';

const PAGE = readFileSync(new URL('../../docs/proxy.md', import.meta.url), 'utf8');
const QUICK = { seed: 1, fuzzRuns: 0 };

/** The block from the docs, with our addresses, and with more directives for each location. */
function documented(address: string, backend: string, more = ''): string {
  const block = /```nginx\n(.*?)```/s.exec(PAGE)?.[1] ?? '';
  return block.replace('127.0.0.1:8000', address).replaceAll('http://127.0.0.1:8080;', `${backend}; ${more}`);
}

const backend = async (): Promise<string> => new URL((await smallReference(WHOLE)).url).origin;

function judgeDriven(origin: string, options: JudgeOptions = {}): Promise<Result> {
  return judge(`${origin}/directory`, { seed: 1, fuzzRuns: 3, driver: `${origin}/driver`, ...options });
}

/** It passes all that it passes with nothing in between. */
async function expectFullPass(result: Result): Promise<void> {
  expect([failures(result), result.incomplete, result.warnings]).toEqual([[], [], undefined]);
  expect(idsWith(result, 'pass')).toEqual(expect.arrayContaining(idsWith(await judgeDriven(await backend()), 'pass')));
}

describe('nginx with the block from the docs', () => {
  test('changes no verdict', async () => {
    const origin = await backend();
    await expectFullPass(await judgeDriven(`http://${await nginx((address) => documented(address, origin))}`));
  });

  test.each([
    [false, '1.1'],
    [true, '2'],
  ])('with TLS, and --http2 %s', async (http2, version) => {
    const origin = await backend();
    const address = await nginx((address, folder) => {
      const cert = `ssl_certificate ${folder.write('cert.pem', serverIdentity.cert)};`;
      const key = `ssl_certificate_key ${folder.write('key.pem', serverIdentity.key)};`;
      return `${cert}${key}ssl_protocols TLSv1.2 TLSv1.3;${documented(`${address} ssl http2`, origin)}`;
    });
    const mapOrigin = [`http://${address}=https://${address}`];
    const result = await judgeDriven(`https://${address}`, { insecure: true, http2, mapOrigin });
    expect([result.httpVersion, statusOf(result, 'rfc7285/8.3.5/tls')]).toEqual([version, 'pass']);
    await expectFullPass(result);
  });

  test('with nothing but HTTP/2, one stream at a time, and a GOAWAY after 50 requests', async () => {
    const origin = await backend();
    const limits = 'http2_max_concurrent_streams 1; keepalive_requests 50;';
    const result = await judgeDriven(
      `http://${await nginx((address) => limits + documented(`${address} http2`, origin))}`,
    );
    expect(result.httpVersion).toBe('2');
    await expectFullPass(result);
  });
});

describe('nginx in the way is named, and the server is not blamed:', () => {
  test('default buffering', async () => {
    // The reference server would turn buffering off by a header.
    const ignore = 'proxy_ignore_headers X-Accel-Buffering;';
    const origin = await backend();
    const address = await nginx((address) =>
      documented(address, origin, ignore).replace(/proxy_(buffering|http_version) .*/g, ''),
    );
    const result = await judge(`http://${address}/directory`, { ...QUICK, timeout: 2 });
    expect(failures(result).filter((failure) => !/buffer/.test(failure))).toEqual([]);
    expect(result.gate.exitCode).not.toBe(0);
    expect(JSON.stringify(result)).toContain('proxy_buffering off');
  });

  test('a cache', async () => {
    const { origin } = await listen(
      behind(({ method }, response, pass) => {
        if (method === 'GET') response.setHeader('cache-control', 'max-age=300');
        pass();
      }, WHOLE),
    );
    const zone = 'proxy_cache_path cache keys_zone=maps:1m;';
    const address = await nginx(
      (address) => zone + documented(address, origin, 'proxy_cache maps;').replace('proxy_buffering off;', ''),
    );
    const url = `http://${address}/directory`;
    await judge(url, { ...QUICK, only: ['rfc7285/9.2.2/serves-get'] });
    const state = structuredClone(BUILT_IN);
    state.maps.regions.costs.routingcost.north.south += 1;
    expect((await fetch(`${origin}/driver`, { method: 'PUT', body: JSON.stringify(state) })).status).toBe(204);
    const result = await judge(url, { ...QUICK, timeout: 3, only: ['rfc7285/11.3.2.6', 'rfc8895/6.4'] });
    expect(failures(result)).toEqual([]);
    expect(result.warnings?.join()).toContain('cache');
  });

  test('a body limit of 1 KB', async () => {
    const origin = await backend();
    const address = await nginx((address) => documented(address, origin, 'client_max_body_size 1k;'));
    const result = await judge(`http://${address}/directory`, QUICK);
    expect(failures(result)).toEqual([]);
    expect(result.warnings?.join()).toContain('413');
  });

  test.each(['', 'burst=20 nodelay'])('10 requests a second %s', async (burst) => {
    const origin = await backend();
    const zone = 'limit_req_zone $binary_remote_addr zone=all:1m rate=10r/s;';
    const address = await nginx((address) => zone + documented(address, origin, `limit_req zone=all ${burst};`));
    const only = ['rfc7285/11.3.1', 'rfc8895/6.2', 'rfc8895/7.5'];
    const result = await judge(`http://${address}/directory`, { ...QUICK, only });
    expect([failures(result), result.incomplete, idsWith(result, 'untested')]).toEqual([[], [], []]);
    expect(result.warnings?.join()).toMatch(/--rate \d/);
  });

  test('a server that goes away', async () => {
    let served = 0;
    const server = await listen(behind((_, __, pass) => (++served < 100 ? pass() : server.close()), WHOLE));
    const address = await nginx((address) => documented(address, server.origin));
    const result = await judge(`http://${address}/directory`, QUICK);
    expect([result.gate.exitCode, failures(result)]).toEqual([3, []]);
    expect(result.incomplete.join()).toMatch(/stopped answering.*502/);
  });

  test('a keep-alive of a few milliseconds', async () => {
    const { origin } = await listen(createHandler());
    const address = await nginx((address) => `keepalive_timeout 3ms;${documented(address, origin)}`);
    await expectFullPass(await judgeDriven(`http://${address}`));
  });
});

test('Apache with Digest and compression changes no verdict', async () => {
  const address = await apacheWithDigest(await backend(), 'ada', 'open-sesame');
  const result = await judgeDriven(`http://${address}`, { user: 'ada:open-sesame' });
  expect(statusOf(result, 'rfc7285/8.3.5/digest')).toBe('pass');
  await expectFullPass(result);
});
