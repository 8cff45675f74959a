import type { SentRequest } from './messages.ts';
import { hrefOf } from './uri.ts';

const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/u;
/** Linux takes no argument of more than 128 KiB. */
const LONGEST_ARGUMENT = 100_000;

/** A command that prints exactly this text, and is itself safe to print. */
function printing(text: string): string {
  const octal = (character: string): string =>
    [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  return `printf '${text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}'\\|]|^-/gu, octal).replaceAll('%', '%%')}'`;
}

/** Quotes a word for any POSIX shell. */
function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  return UNPRINTABLE.test(word) ? `"$(${printing(word)})"` : `'${word.replaceAll("'", "'\\''")}'`;
}

/** No word can hold a NUL, and a shell takes the last line ends off what a command prints. */
function fitsInAWord(body: string): boolean {
  return !body.includes('\0') && !body.endsWith('\n') && Buffer.byteLength(body) < LONGEST_ARGUMENT;
}

function versionOptions({ url, version }: SentRequest): string[] {
  if (url.protocol === 'https:') return version ? [`--http${version}`] : [];
  return version === '2' ? ['--http2-prior-knowledge'] : [];
}

/** By itself, curl turns a POST into a GET at a 301 or 302. */
function redirectOptions({ method }: SentRequest, redirects: number[]): string[] {
  if (redirects.length === 0) return [];
  const kept = method === 'POST' ? [301, 302].filter((status) => redirects.includes(status)) : [];
  return ['-L', ...kept.map((status) => `--post${status}`)];
}

/** `redirects` holds the statuses that were followed. */
export function curlFor(request: SentRequest, redirects: number[]): string {
  const { method, body, acceptEncoding } = request;
  const href = hrefOf(request.url);
  const headers = request.headers.map(([name, value]) => (value === '' ? `${name};` : `${name}: ${value}`));
  const has = (pattern: RegExp): boolean => headers.some((header) => pattern.test(header));
  if (acceptEncoding && !has(/^accept-encoding/i)) headers.unshift(`Accept-Encoding: ${acceptEncoding}`);
  if (body !== undefined && !has(/^content-type/i)) headers.unshift('Content-Type:');
  const piped = body !== undefined && !fitsInAWord(body);
  const words = [...versionOptions(request), ...redirectOptions(request, redirects)];
  if (has(/^accept:.*event-stream/i)) words.push('-N');
  if (has(/^accept-encoding/i)) words.push('--compressed');
  if (/[[\]{}]/.test(href)) words.push('-g');
  if (method === 'PUT') words.push('-X', method);
  words.push(...headers.flatMap((header) => ['-H', header]));
  if (piped) words.push('--data-binary', '@-');
  else if (body !== undefined) words.push('--data-raw', body);
  return `${piped ? `${printing(body)} | ` : ''}curl ${[...words, href].map(shellWord).join(' ')}`;
}

/** One command that sends a GET after another request, on the same connection. */
export function chained(first: string, get: string): string {
  return `${first} --next ${get.slice('curl '.length)}`;
}

export function withCurlOptions(command: string, words: string[]): string {
  const options = words.map((word) => `${shellWord(word)} `).join('');
  return command
    .replace(/(^|\| )curl /, (start) => start + options)
    .replace(/ --next (?=(-\S+ )+'Accept: [^']*' \S+$)/, (start) => start + options);
}
