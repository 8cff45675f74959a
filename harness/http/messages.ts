import contentType from 'content-type';
import type { Exchange, HeaderList } from '../../schemas/result.ts';
import type { Evidence } from '../verdicts/flaws.ts';
import { curlFor } from './curl.ts';
import { hrefOf } from './uri.ts';

export type HttpVersion = '1.1' | '2';

export interface Request {
  method: 'GET' | 'POST' | 'PUT';
  url: URL;
  headers: HeaderList;
  body?: string;
}

/** A request as it went out. */
export interface SentRequest extends Request {
  version?: HttpVersion;
  /** The Accept-Encoding that we added, if the answer was coded. */
  acceptEncoding?: string;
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

/** The members of a header that is a list, in lower case. */
export function headerTokens(headers: HeaderList, name: string): string[] {
  const members = headerValues(headers, name).flatMap((value) => value.split(','));
  return members.map((member) => member.trim().toLowerCase()).filter(Boolean);
}

export function parseMediaType(text: string): MediaType {
  try {
    return contentType.parse(text.trim());
  } catch {
    // The ALTO RFCs themselves leave values such as type=application/json unquoted.
    const [type = '', ...rest] = text.split(';');
    const pairs = rest.map((parameter) => /^\s*([^=\s]+)\s*=\s*"?(.*?)"?\s*$/.exec(parameter) ?? []);
    const parameters = Object.fromEntries(pairs.map(([, name = '', value = '']) => [name.toLowerCase(), value]));
    return { type: type.trim().toLowerCase(), parameters };
  }
}

export function mediaTypesOf(head: Head): string[] {
  return headerValues(head.headers, 'content-type').map((value) => parseMediaType(value).type);
}

export function asksForStream({ headers }: Request): boolean {
  return headerValues(headers, 'accept').some((value) => value.includes('event-stream'));
}

/** Such as the maintenance page of a proxy. Some servers also label their JSON as HTML. */
export function isWebPage(reply: Head & { body: Buffer }): boolean {
  return mediaTypesOf(reply).includes('text/html') && /^\s*</.test(reply.body.toString('utf8', 0, 100));
}

export function isOverloadStatus(status: number): boolean {
  return status === 503 || status === 429;
}

export function isSuccess({ status }: Head): boolean {
  return status >= 200 && status < 300;
}

/** Copies only the start of the body, so that evidence never keeps a large map alive. */
export function exchangeOf(
  request: SentRequest,
  response?: Head & { body: Buffer },
  redirects: number[] = [],
): Exchange {
  const { method, url, headers, body } = request;
  return {
    request: { method, url: hrefOf(url), headers, ...(body !== undefined && { body }) },
    ...(response && {
      response: {
        status: response.status,
        headers: response.headers.slice(0, 50).map(([name, value]) => [name, value.slice(0, 300)]),
        body: response.body.toString('utf8', 0, EXCERPT_BYTES),
        truncated: response.body.length > EXCERPT_BYTES,
      },
    }),
    curl: curlFor(request, redirects),
  };
}
