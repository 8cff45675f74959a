import type { Exchange, Result } from '../../schemas/result.ts';
import { type Login, loginIn, type Options } from '../runtime/options.ts';
import { withCurlOptions } from './curl.ts';
import { basicToken } from './digest.ts';
import { headerValues } from './messages.ts';
import { Origins } from './origins.ts';
import { proxyLogins } from './proxies.ts';
import { parseUri, targetOf } from './uri.ts';

export const MASK = '[redacted]';
const PUBLIC_HEADERS =
  /^(accept|accept-encoding|accept-language|cache-control|connection|content-type|host|te|user-agent|forwarded|x-forwarded-(for|host|port|proto)|x-real-ip)$/i;
const SECRET_PARAMETER = /token|key|secret|sig|auth|pass|pwd|session|code|credential|jwt|ticket/i;
/** Evidence is cut to length, which can leave the start of a secret. This much of one is masked. */
const TELLING = 8;
/** What programs key on. None of it is text that a server echoes. */
const UNTOUCHED = new Set([
  ...[
    'id',
    'level',
    'subject',
    'summary',
    'link',
    'reading',
    'status',
    'kind',
    'method',
    'tool',
    'startedAt',
    'access',
    'httpVersion',
  ],
  ...['failOn', 'property', 'requirement', 'file', 'prefix'],
]);

export function isPublicHeader(name: string): boolean {
  return PUBLIC_HEADERS.test(name);
}

/** A value counts as a token by its name, or by looking like no word: long, or with digits or capitals in it. */
function tokensIn(url: string): string[] {
  const query = targetOf(parseUri(url)).replace(/^[^?]*\??/, '');
  return query.split('&').flatMap((parameter) => {
    const value = parameter.replace(/^[^=]*=/, '');
    const named = SECRET_PARAMETER.test(parameter.slice(0, -value.length)) && value.length >= 4;
    const random = value.length >= 16 || (value.length >= 8 && /[\dA-Z]/.test(value));
    return named || random ? [value, new URLSearchParams(`v=${value}`).get('v') ?? value] : [];
  });
}

function secretsOf({ url: target, login, headers, driver, trigger }: Options): string[] {
  const urls = [driver, trigger].flatMap((hook) => (hook && 'url' in hook ? hook.url : []));
  const others = [...urls.flatMap((url) => loginIn(new URL(url)) ?? []), ...proxyLogins()];
  const values = headers.filter(([name]) => !PUBLIC_HEADERS.test(name)).map(([, value]) => value);
  const decoded = values.flatMap((value) =>
    /^basic /i.test(value)
      ? Buffer.from(value.slice(6), 'base64')
          .toString()
          .replace(/^[^:]*:/, '')
      : [],
  );
  const parts = values.flatMap((value) => [
    value.replace(/^\w+ +(?=\S)/, ''),
    ...[...value.matchAll(/=([^;,\s]{4,})/g)].map(([, part]) => part ?? ''),
  ]);
  const logins = [...(login ? [login] : []), ...others].flatMap((each: Login) => [each.password, basicToken(each)]);
  // A header value such as "1" is a switch, and masking it would spoil every number.
  return [
    ...logins,
    ...decoded,
    ...[target, ...urls].flatMap(tokensIn),
    ...parts.filter(({ length }) => length >= 4),
  ].filter(Boolean);
}

/** A secret as it looks after JSON, a URL, HTML or a header has carried it. */
function spellingsOf(secret: string): string[] {
  const json = (text: string): string => JSON.stringify(text).slice(1, -1);
  const html = secret
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('"', '&quot;');
  const ascii = json(secret).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const once = [
    secret,
    json(secret),
    ascii,
    json(secret).replaceAll('/', '\\/'),
    html,
    Buffer.from(secret).toString('latin1'),
  ];
  const pointer = secret.replaceAll('~', '~0').replaceAll('/', '~1');
  return [
    ...once,
    ...once.map(json),
    pointer,
    secret.replaceAll("'", "'\\''"),
    encodeURIComponent(secret.toWellFormed()),
  ];
}

function liesInAddress(text: string, start: number, end: number, addresses: string[]): boolean {
  return addresses.some((address) =>
    text.slice(Math.max(0, end - address.length), start + address.length).includes(address),
  );
}

function maskOne(text: string, secret: string, addresses: string[]): string {
  const start = secret.slice(0, TELLING);
  let masked = '';
  let from = 0;
  for (let at = text.indexOf(start); at >= 0; at = text.indexOf(start, at)) {
    let end = at + start.length;
    while (end - at < secret.length && text[end] === secret[end - at]) end++;
    const whole = end - at === secret.length;
    // A short password such as "1" or "alto" is masked only where it is no part of a name or an address.
    const joined =
      /([\w/-]|\w\.|::)$/.test(text.slice(Math.max(0, at - 2), at)) || /^([\w/-]|\.\w)/.test(text.slice(end, end + 2));
    const alone = secret.length >= 6 || !joined;
    const found = whole ? alone : /^"?(…|$)/.test(text.slice(end, end + 2));
    if (found && !liesInAddress(text, at, end, addresses)) {
      masked += text.slice(from, at) + MASK;
      from = end;
    }
    at = end;
  }
  return masked + text.slice(from);
}

/** Masks the credentials of a run in any text. */
export function maskerFor(options: Options): (text: string) => string {
  const secrets = [...new Set(secretsOf(options).flatMap(spellingsOf))].sort((a, b) => b.length - a.length);
  const digest = /(\bresponse=(?:\\*"|&quot;)?)[\da-f]{8,}/gi;
  const { origin, pathname } = new URL(options.url);
  // Without the target's own address, no report and no curl command is of any use.
  const addresses = [origin + pathname, origin, new Origins(options).home.origin];
  return (text) =>
    secrets.reduce(
      (rest, secret) => maskOne(rest, secret, addresses),
      options.login ? text.replace(digest, `$1${MASK}`) : text,
    );
}

/** What a curl command needs besides the request. The user fills in the secrets. */
function curlOptions({ headers, login, tls }: Options, request: Exchange['request'], own: boolean): string[] {
  const trust = [...(tls.insecure ? ['-k'] : []), ...(tls.ca ? ['--cacert', tls.ca.path] : [])];
  if (!own) return trust;
  return [
    ...trust,
    ...(tls.cert ? ['--cert', tls.cert.path] : []),
    ...(tls.key ? ['--key', tls.key.path] : []),
    ...(login ? ['--anyauth', '--user', 'NAME:PASSWORD'] : []),
    // curl would send both where the request has a header of the same name.
    ...headers
      .filter(([name]) => headerValues(request.headers, name.toLowerCase()).length === 0)
      .flatMap(([name, value]) => [
        '-H',
        value === '' ? `${name};` : `${name}: ${PUBLIC_HEADERS.test(name) ? value : MASK}`,
      ]),
  ];
}

/** A cookie that the server sets can stand for the login. */
function withoutCookie(header: unknown): unknown {
  const [name, value] = Array.isArray(header) ? header : [];
  return /^set-cookie$/i.test(name) ? [name, String(value).replace(/=[^;]*/, `=${MASK}`)] : header;
}

/** A copy of the result that is safe to publish. */
export function withoutSecrets<T extends Omit<Result, 'gate'>>(result: T, options: Options): T {
  const mask = maskerFor(options);
  const origin = new Origins(options).home.origin;
  const clean = (value: unknown, key = ''): unknown => {
    if (key === 'selection') {
      const { resources } = value as Result['selection'];
      return { ...(value as object), ...(resources && { resources: resources.map(mask) }) };
    }
    if (UNTOUCHED.has(key) && (key !== 'id' || /^rfc\d+\//.test(String(value)))) return value;
    if (typeof value === 'string') return mask(value);
    if (key === 'headers' && Array.isArray(value)) return value.map((header) => clean(withoutCookie(header)));
    if (Array.isArray(value)) return value.map((item) => clean(item));
    if (typeof value !== 'object' || value === null) return value;
    const copy = Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, clean(inner, name)]));
    if (key !== 'exchange') return copy;
    const { request } = value as Exchange;
    const words = curlOptions(options, request, new URL(request.url).origin === origin);
    return { ...copy, curl: withCurlOptions(String(copy.curl), words) };
  };
  return clean(result) as T;
}
