import { createHash, randomBytes } from 'node:crypto';
import type { Login } from '../options.ts';
import { type Head, headerValues, type Request } from './messages.ts';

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

/** Answers Digest (RFC 7616) and Basic. Nothing is sent before the server has asked, so Digest keeps the password off the wire. */
export class Credentials {
  private readonly login: Login;
  private challenge?: Challenge;
  private uses = 0;

  constructor(login: Login) {
    this.login = login;
  }

  get usesDigest(): boolean {
    return this.challenge?.scheme === 'digest';
  }

  /** False if the 401 offers nothing that we can answer. */
  learn(head: Head): boolean {
    const offered = challengesIn(head);
    const digests = offered.filter(({ scheme, parameters }) => scheme === 'digest' && parameters.has('nonce'));
    const best =
      [...HASHES.keys()].flatMap((name) => digests.filter((digest) => algorithmOf(digest) === name))[0] ??
      offered.find(({ scheme }) => scheme === 'basic');
    if (!best) return false;
    if (best.parameters.get('nonce') !== this.challenge?.parameters.get('nonce')) this.uses = 0;
    this.challenge = best;
    return true;
  }

  authorization(request: Request): string | undefined {
    if (!this.challenge) return undefined;
    return this.usesDigest ? this.digest(this.challenge, request) : `Basic ${basicToken(this.login)}`;
  }

  private digest(challenge: Challenge, { method, url, body = '' }: Request): string {
    const [realm = '', nonce = '', opaque, algorithm, offers] = ['realm', 'nonce', 'opaque', 'algorithm', 'qop'].map(
      (name) => challenge.parameters.get(name),
    );
    const hash = (...parts: string[]): string =>
      createHash(HASHES.get(algorithmOf(challenge)) as string)
        .update(parts.join(':'), 'latin1')
        .digest('hex');
    const qop = ['auth', 'auth-int'].find((name) => offers?.split(/\s*,\s*/).includes(name));
    const [uri, name] = [url.pathname + url.search, asBytes(this.login.name)];
    const [count, cnonce] = [(++this.uses).toString(16).padStart(8, '0'), randomBytes(12).toString('hex')];
    const secret = hash(name, realm, asBytes(this.login.password));
    const key = /-sess$/i.test(algorithm ?? '') ? hash(secret, nonce, cnonce) : secret;
    const target = qop === 'auth-int' ? hash(method, uri, hash(asBytes(body))) : hash(method, uri);
    const response = qop ? hash(key, nonce, count, cnonce, qop, target) : hash(key, nonce, target);
    const quoted = { username: name, realm, nonce, uri, response, opaque, cnonce: qop && cnonce };
    const bare = { algorithm, qop, nc: qop && count };
    const fields = [
      ...Object.entries(quoted).flatMap(([field, value]) => (value === undefined ? [] : `${field}=${quote(value)}`)),
      ...Object.entries(bare).flatMap(([field, value]) => (value === undefined ? [] : `${field}=${value}`)),
    ];
    return `Digest ${fields.join(', ')}`;
  }
}
