import contentType from 'content-type';
import type { Exchange, HeaderList } from '../../schemas/result.ts';
import type { Evidence } from '../verdicts/ledger.ts';

export interface Request {
  method: 'GET' | 'POST' | 'PUT';
  url: URL;
  headers: HeaderList;
  body?: string;
}

export interface Head {
  status: number;
  headers: HeaderList;
}

export interface Reply extends Head {
  /** The advertised URL that answered, after redirects. */
  url: URL;
  body: Buffer;
  evidence: Evidence;
}

export interface MediaType {
  /** In lower case. */
  type: string;
  parameters: Record<string, string>;
}

const EXCERPT_BYTES = 2000;

export function headerValues(headers: HeaderList, name: string): string[] {
  return headers.filter(([key]) => key.toLowerCase() === name).map(([, value]) => value);
}

export function parseMediaType(text: string): MediaType {
  try {
    return contentType.parse(text.trim());
  } catch {
    // The ALTO RFCs themselves leave values such as type=application/alto-costmap+json unquoted.
    const [type = '', ...rest] = text.split(';');
    const pairs = rest.map((parameter) => /^\s*([^=\s]+)\s*=\s*"?(.*?)"?\s*$/.exec(parameter) ?? []);
    const parameters = Object.fromEntries(pairs.map(([, name = '', value = '']) => [name.toLowerCase(), value]));
    return { type: type.trim().toLowerCase(), parameters };
  }
}

export function mediaTypesOf(head: Head): string[] {
  return headerValues(head.headers, 'content-type').map((value) => parseMediaType(value).type);
}

export function isSuccess({ status }: Head): boolean {
  return status >= 200 && status < 300;
}

/** Quotes a word for a POSIX shell. Control characters are escaped, so that the command is safe to print. */
export function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (!/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/u.test(word)) return `'${word.replaceAll("'", "'\\''")}'`;
  const escaped = word.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}'\\]/gu, (character) =>
    [...Buffer.from(character)].map((byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join(''),
  );
  return `$'${escaped}'`;
}

function curlFor({ method, url, headers, body }: Request, redirected: boolean): string {
  const words = [
    ...(redirected ? ['-L'] : []),
    ...(headerValues(headers, 'accept').some((value) => value.includes('event-stream')) ? ['-N'] : []),
    ...(/[[\]{}]/.test(url.href) ? ['-g'] : []),
    ...(method === 'PUT' ? ['-X', method] : []),
    ...headers.flatMap(([name, value]) => ['-H', `${name}: ${value}`]),
    ...(body === undefined ? [] : ['--data-raw', body]),
    url.href,
  ];
  return `curl ${words.map(shellWord).join(' ')}`;
}

/** Copies only the start of the body, so that evidence never keeps a large map alive. */
export function exchangeOf(request: Request, response?: Head & { body: Buffer }, redirected = false): Exchange {
  const { method, url, headers, body } = request;
  return {
    request: { method, url: url.href, headers, ...(body !== undefined && { body }) },
    ...(response && {
      response: {
        status: response.status,
        headers: response.headers.slice(0, 50).map(([name, value]) => [name, value.slice(0, 300)]),
        body: response.body.toString('utf8', 0, EXCERPT_BYTES),
        truncated: response.body.length > EXCERPT_BYTES,
      },
    }),
    curl: curlFor(request, redirected),
  };
}
