import type { Exchange, Result } from '../schemas/result.ts';
import { proxyFor } from './http/agents.ts';
import { basicToken } from './http/credentials.ts';
import { shellWord } from './http/messages.ts';
import { Origins } from './http/origins.ts';
import { type Login, loginIn, type Options } from './options.ts';

const MASK = '[redacted]';
const PUBLIC_HEADERS =
  /^(accept|accept-encoding|accept-language|cache-control|connection|content-type|host|user-agent)$/i;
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
  ],
  ...['selection', 'failOn', 'property', 'requirement', 'file', 'prefix'],
]);

function secretsOf({ login, headers, driver, trigger }: Options): string[] {
  const urls = [driver, trigger].flatMap((hook) => (hook && 'url' in hook ? hook.url : []));
  const others = [...urls, proxyFor('http'), proxyFor('https')].flatMap(
    (url) => (URL.canParse(url) && loginIn(new URL(url))) || [],
  );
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
  return [...logins, ...decoded, ...parts.filter(({ length }) => length >= 4)].filter(Boolean);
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

function maskOne(text: string, secret: string): string {
  const start = secret.slice(0, TELLING);
  let [masked, from] = ['', 0];
  for (let at = text.indexOf(start); at >= 0; at = text.indexOf(start, at)) {
    let end = at + start.length;
    while (end - at < secret.length && text[end] === secret[end - at]) end++;
    const whole = end - at === secret.length;
    // A short password such as "1" or "alto" is masked only where it is no part of a name or an address.
    const joined =
      /([\w/-]|\w\.|::)$/.test(text.slice(Math.max(0, at - 2), at)) || /^([\w/-]|\.\w)/.test(text.slice(end, end + 2));
    const alone = secret.length >= 6 || !joined;
    if (whole ? alone : /^"?(…|$)/.test(text.slice(end, end + 2))) {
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
  return (text) => secrets.reduce(maskOne, options.login ? text.replace(digest, `$1${MASK}`) : text);
}

/** What a curl command needs besides the request. The user fills in the secrets. */
function curlOptions({ headers, login, tls }: Options, own: boolean): string[] {
  const trust = [...(tls.insecure ? ['-k'] : []), ...(tls.ca ? ['--cacert', tls.ca.path] : [])];
  if (!own) return trust;
  return [
    ...trust,
    ...(tls.cert ? ['--cert', tls.cert.path] : []),
    ...(tls.key ? ['--key', tls.key.path] : []),
    ...(login ? ['--anyauth', '--user', 'NAME:PASSWORD'] : []),
    ...headers.flatMap(([name, value]) => ['-H', `${name}: ${PUBLIC_HEADERS.test(name) ? value : MASK}`]),
  ];
}

/** A cookie that the server sets can stand for the login. */
function withoutCookie(header: unknown): unknown {
  const [name, value] = Array.isArray(header) ? header : [];
  return /^set-cookie$/i.test(name) ? [name, String(value).replace(/=[^;]*/, `=${MASK}`)] : header;
}

/** A copy of the result that is safe to publish. */
export function withoutSecrets<T extends Omit<Result, 'gate'>>(result: T, options: Options): T {
  const [mask, origin] = [maskerFor(options), new Origins(options).home.origin];
  const clean = (value: unknown, key = ''): unknown => {
    if (UNTOUCHED.has(key) && (key !== 'id' || /^rfc\d+\//.test(String(value)))) return value;
    if (typeof value === 'string') return mask(value);
    if (key === 'headers' && Array.isArray(value)) return value.map((header) => clean(withoutCookie(header)));
    if (Array.isArray(value)) return value.map((item) => clean(item));
    if (typeof value !== 'object' || value === null) return value;
    const copy = Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, clean(inner, name)]));
    if (key !== 'exchange') return copy;
    const words = curlOptions(options, new URL((value as Exchange).request.url).origin === origin);
    return { ...copy, curl: ['curl', ...words.map(shellWord), String(copy.curl).slice('curl '.length)].join(' ') };
  };
  return clean(result) as T;
}
