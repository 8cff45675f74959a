import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { reply, withHeaders } from '../core/messages.ts';
import type { Guard } from './listener.ts';

export interface DigestOptions {
  user: string;
  password: string;
  /** Without one, both are offered. */
  algorithm?: 'MD5' | 'SHA-256';
}

const REALM = 'alto';
const HASHES: Record<string, string> = { 'SHA-256': 'sha256', MD5: 'md5' };
const MAX_NONCES = 1000;
const MAX_USES = 10_000;

function parametersOf(header: string): Map<string, string> {
  const pairs = /^digest\s/i.test(header) ? header.matchAll(/\b([\w-]+)\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^\s,]*))/g) : [];
  return new Map(
    [...pairs].map(([, name = '', quoted, token = '']) => [
      name.toLowerCase(),
      quoted?.replace(/\\(.)/g, '$1') ?? token,
    ]),
  );
}

function same(a: string, b: string): boolean {
  const left = Buffer.from(a);
  const right = Buffer.from(b);
  return left.length === right.length && timingSafeEqual(left, right);
}

/** HTTP Digest (RFC 7616) with qop=auth. */
export function digestGuard({ user, password, algorithm }: DigestOptions): Guard {
  const offered: string[] = algorithm ? [algorithm] : Object.keys(HASHES);
  /** The uses seen for each nonce. Requests on several connections arrive in any order, so a counter would not do. */
  const nonces = new Map<string, Set<string>>();

  function challenge(stale: boolean) {
    const nonce = randomBytes(18).toString('base64url');
    nonces.set(nonce, new Set());
    if (nonces.size > MAX_NONCES) nonces.delete(nonces.keys().next().value as string);
    const tail = `nonce="${nonce}", charset=UTF-8${stale ? ', stale=true' : ''}`;
    const challenges = offered.map((name) => `Digest realm="${REALM}", qop="auth", algorithm=${name}, ${tail}`);
    return withHeaders(reply(401), { 'www-authenticate': challenges });
  }

  return ({ method, url, headers }) => {
    // Node decodes header bytes as Latin-1, and we announce UTF-8.
    const given = parametersOf(Buffer.from(headers.authorization ?? '', 'latin1').toString());
    const get = (name: string) => given.get(name) ?? '';
    const chosen = (given.get('algorithm') ?? 'MD5').toUpperCase();
    const fits = offered.includes(chosen) && get('username') === user && get('uri') === url && get('qop') === 'auth';
    if (!fits) return challenge(false);

    const hash = (...parts: unknown[]) =>
      createHash(HASHES[chosen] as string)
        .update(parts.join(':'))
        .digest('hex');
    const use = `${get('nc')}:${get('cnonce')}`;
    const expected = hash(hash(user, REALM, password), get('nonce'), use, 'auth', hash(method, url));
    if (!same(get('response').toLowerCase(), expected)) return challenge(false);

    const uses = nonces.get(get('nonce'));
    if (!uses || uses.has(use) || uses.size >= MAX_USES) return challenge(true);
    uses.add(use);
    return undefined;
  };
}
