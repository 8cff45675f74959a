import { createHash, randomUUID } from 'node:crypto';
import { beforeEach, expect, test } from 'vitest';
import { judge } from '../../library/index.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { behind, type Front, failures, idsWith, statusOf } from './servers.ts';

beforeEach(skipWaits);

interface Policy {
  algorithm?: string;
  /** Each count must be the one after the last. */
  counts?: boolean;
  uses?: number;
  next?: boolean;
  /** Only the nonce of the latest challenge is good. */
  latest?: boolean;
  /** Every challenge has the same nonce. */
  fixed?: boolean;
  userhash?: boolean;
}

function guard({ algorithm = 'SHA-256', counts, uses = 1e9, next, latest, fixed, userhash }: Policy): Front {
  const nonces = new Map<string, { count: number; cnonce?: string }>();
  const hash = (...parts: unknown[]): string => createHash('sha256').update(parts.join(':')).digest('hex');
  const issue = (): string => {
    const nonce = fixed ? 'fixed' : randomUUID();
    if (latest) nonces.clear();
    nonces.set(nonce, nonces.get(nonce) ?? { count: 0 });
    return nonce;
  };
  const check: Front = ({ headers, method, url }, response, pass) => {
    const pairs = [...(headers.authorization ?? '').matchAll(/(\w+)="?([^",]*)/g)];
    const {
      nonce = '',
      nc = '',
      cnonce,
      username,
      ...given
    } = Object.fromEntries(pairs.map(([, name, value]) => [name, value]));
    const refuse = (): void => {
      const challenge = `Digest realm="r", qop="auth", algorithm=${algorithm}, nonce="${issue()}", userhash=${!!userhash}`;
      response.writeHead(401, { 'www-authenticate': challenge }).end();
    };
    const state = nonces.get(nonce);
    if (!state || state.count >= uses || (counts && Number.parseInt(nc, 16) !== state.count + 1)) return refuse();
    state.cnonce ??= cnonce;
    const secret = hash('ada', 'r', 'sesame');
    const key = algorithm.endsWith('-sess') ? hash(secret, nonce, state.cnonce) : secret;
    if (given.response !== hash(key, nonce, nc, cnonce, 'auth', hash(method, url))) return refuse();
    if (username !== (userhash ? hash('ada', 'r') : 'ada')) return refuse();
    state.count++;
    if (next) response.setHeader('authentication-info', `qop=auth, nextnonce="${issue()}"`);
    pass();
  };
  let arrivals = 0;
  // Requests overtake each other, as they do on a network.
  return (...args) => void setTimeout(() => check(...args), ++arrivals % 4);
}

test.each<Policy>([
  { counts: true },
  { counts: true, fixed: true },
  { uses: 1 },
  { uses: 1, next: true },
  { uses: 1, next: true, latest: true },
  { uses: 5, latest: true },
  { algorithm: 'SHA-256-sess', counts: true },
  { userhash: true },
])('the right password loses no check under %j', async (policy) => {
  const only = ['rfc7285/8.3.5/digest', 'rfc7285/11.3.1', 'rfc7285/6.3', 'rfc8895/7.5/remove'];
  const result = await judge(behind(guard(policy)), { only, user: 'ada:sesame', fuzzRuns: 0, driver: '/driver' });
  expect([failures(result), result.incomplete, idsWith(result, 'untested')]).toEqual([[], [], []]);
  expect(statusOf(result, 'rfc7285/8.3.5/digest')).toBe('pass');
  expect(JSON.stringify(result)).not.toContain('refuses our credentials');
});
