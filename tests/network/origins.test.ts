import type { RequestListener } from 'node:http';
import { networkInterfaces } from 'node:os';
import { expect, test } from 'vitest';
import { judge } from '../../library/index.ts';
import {
  behind,
  closedUrl,
  EVERY_KIND,
  handler,
  idsWith,
  listen,
  PASSED_BY_EVERY_KIND,
  smallReference,
} from './servers.ts';

const HAS_IPV6 = Object.values(networkInterfaces()).some((list) => list?.some(({ address }) => address === '::1'));

/** A server whose links and control URIs name `origin`. */
function advertising(origin: string): RequestListener {
  return behind((request, _, pass) => {
    request.headers.host = new URL(origin).host;
    pass();
  });
}

test('links to another origin are followed only with --allow-origin', async () => {
  const other = await listen(handler());
  const { url } = await listen(advertising(other.origin));
  const barred = await judge(url, EVERY_KIND);
  expect([barred.gate.exitCode, other.sockets.size, idsWith(barred, 'fail')]).toEqual([3, 0, []]);
  expect(barred.incomplete.join()).toContain(`--allow-origin ${other.origin}`);
  const allowed = await judge(url, { ...EVERY_KIND, allowOrigin: [other.origin] });
  expect(idsWith(allowed, 'pass')).toEqual(PASSED_BY_EVERY_KIND);
});

test('--map-origin reaches an advertised origin at another address', async () => {
  const advertised = new URL(await closedUrl()).origin;
  const { url, origin } = await listen(advertising(advertised));
  const result = await judge(url, { ...EVERY_KIND, mapOrigin: [`${advertised}=${origin}`] });
  expect(idsWith(result, 'pass')).toEqual(PASSED_BY_EVERY_KIND);
});

test('where the target itself is mapped, the login and --wait follow it', async () => {
  const advertised = await closedUrl();
  const { url } = await smallReference({ digest: { user: 'ada', password: 'open-sesame' } });
  const mapOrigin = [`${new URL(advertised).origin}=${new URL(url).origin}`];
  const result = await judge(advertised, { ...EVERY_KIND, mapOrigin, user: 'ada:open-sesame', wait: 3600 });
  expect(idsWith(result, 'pass')).toEqual(['rfc7285/8.3.5/digest', ...PASSED_BY_EVERY_KIND]);
});

test.skipIf(!HAS_IPV6)('an IPv6 URL works', async () => {
  const { url } = await smallReference({ host: '::1' });
  expect(url).toContain('[::1]');
  expect(idsWith(await judge(url, EVERY_KIND), 'pass')).toEqual(PASSED_BY_EVERY_KIND);
});
