import { createHash, randomBytes } from 'node:crypto';
import type { Login } from '../runtime/options.ts';
import { type Head, headerValues, type Request } from './messages.ts';
import { targetOf } from './uri.ts';

export interface Challenge {
  /** In lower case, like the names of its parameters. */
  scheme: string;
  parameters: Map<string, string>;
}

/** The strongest first. */
const HASHES = new Map([
  ['SHA-512-256', 'sha512-256'],
  ['SHA-256', 'sha256'],
  ['MD5', 'md5'],
]);

export function challengesIn(head: Head): Challenge[] {
  const challenges: Challenge[] = [];
  const text = headerValues(head.headers, 'www-authenticate').join(',');
  for (const [, name = '', quoted, token] of text.matchAll(
    /([^\s,="]+)(?:\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^\s,]*)))?/g,
  )) {
    const value = quoted?.replace(/\\(.)/g, '$1') ?? token;
    if (value === undefined) challenges.push({ scheme: name.toLowerCase(), parameters: new Map() });
    else challenges.at(-1)?.parameters.set(name.toLowerCase(), value);
  }
  return challenges;
}

function algorithmOf({ parameters }: Challenge): string {
  return (parameters.get('algorithm') ?? 'MD5').toUpperCase().replace(/-SESS$/, '');
}

const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** Header values travel as bytes, which Node spells in Latin-1. */
const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

export function basicToken({ name, password }: Login): string {
  return Buffer.from(`${name}:${password}`).toString('base64');
}

/** The strongest challenge of a 401 that we can answer. */
export function bestChallenge(head: Head): Challenge | undefined {
  const offered = challengesIn(head);
  const digests = offered.filter(({ scheme, parameters }) => scheme === 'digest' && parameters.has('nonce'));
  const byStrength = [...HASHES.keys()].flatMap((name) => digests.filter((digest) => algorithmOf(digest) === name));
  return byStrength[0] ?? offered.find(({ scheme }) => scheme === 'basic');
}

export function nextNonceIn({ headers }: Head): string | undefined {
  const [info] = challengesIn({
    status: 0,
    headers: [['www-authenticate', `info ${headerValues(headers, 'authentication-info').join(',')}`]],
  });
  return info?.parameters.get('nextnonce');
}

const newCnonce = (): string => randomBytes(12).toString('hex');

/** Signs requests with one nonce (RFC 7616). */
export class Signer {
  private uses = 0;
  /** A session key comes from the first cnonce. With only one, every reading of that gives the same key. */
  private readonly sessionCnonce = newCnonce();

  constructor(
    private readonly login: Login,
    readonly challenge: Challenge,
  ) {}

  sign({ method, url, body = '' }: Request): string {
    const { realm = '', nonce = '', opaque, algorithm, ...more } = Object.fromEntries(this.challenge.parameters);
    const hash = (...parts: string[]): string =>
      createHash(HASHES.get(algorithmOf(this.challenge)) as string)
        .update(parts.join(':'), 'latin1')
        .digest('hex');
    const offers = (more.qop ?? '').split(',').map((offer) => offer.trim().toLowerCase());
    const qop = ['auth', 'auth-int'].find((name) => offers.includes(name));
    const session = /-sess$/i.test(algorithm ?? '');
    const userhash = more.userhash?.toLowerCase() === 'true' ? 'true' : undefined;
    const uri = targetOf(url);
    const name = asBytes(this.login.name);
    const count = (++this.uses).toString(16).padStart(8, '0');
    const cnonce = session ? this.sessionCnonce : newCnonce();

    const secret = hash(name, realm, asBytes(this.login.password));
    const key = session ? hash(secret, nonce, cnonce) : secret;
    const target = qop === 'auth-int' ? hash(method, uri, hash(asBytes(body))) : hash(method, uri);
    const response = qop ? hash(key, nonce, count, cnonce, qop, target) : hash(key, nonce, target);
    const username = userhash ? hash(name, realm) : name;
    const quoted = { username, realm, nonce, uri, response, opaque, cnonce: qop || session ? cnonce : undefined };
    const bare = { algorithm, qop, nc: qop && count, userhash };
    const fields = [
      ...Object.entries(quoted).flatMap(([field, value]) => (value === undefined ? [] : `${field}=${quote(value)}`)),
      ...Object.entries(bare).flatMap(([field, value]) => (value === undefined ? [] : `${field}=${value}`)),
    ];
    return `Digest ${fields.join(', ')}`;
  }
}
