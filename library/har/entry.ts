import type { Head, LoggedRequest } from '../../harness/index.ts';
import { headerValues, hrefOf, isPublicHeader, MASK } from '../../harness/index.ts';
import type { HeaderList } from '../../schemas/result.ts';
import { MaskedText } from './masked-text.ts';
import { Spool } from './spool.ts';

export interface Masking {
  mask: (text: string) => string;
  /** The headers that the user gave, whose values are masked however short they are. */
  given: HeaderList;
}

const CREDENTIALS = /^((proxy-)?authorization|cookie)$/i;
const UNKNOWN = -1;

const inJsonString = (text: string): string => JSON.stringify(text).slice(1, -1);
/** An object as JSON, without its last brace, so that more members can follow. */
const unclosed = (value: object): string => JSON.stringify(value).slice(0, -1);

/** One exchange on its way into a HAR file. Only the last piece of its response is in memory. */
export class HarEntry {
  private readonly startedDateTime = new Date().toISOString();
  private readonly start = performance.now();
  private readonly text: MaskedText;
  private readonly spool = new Spool();
  private response?: { head: Head; version?: string; at: number };
  private size = 0;

  constructor(
    private readonly request: LoggedRequest,
    private readonly masking: Masking,
  ) {
    this.text = new MaskedText(masking.mask);
  }

  respond(head: Head, version?: string): void {
    this.response = { head, version, at: performance.now() };
  }

  add(bytes: Buffer): void {
    this.size += bytes.length;
    this.spool.add(inJsonString(this.text.add(bytes)));
  }

  /** The entry as JSON. The text of the response comes last, so that it never has to be whole. */
  *pieces(trouble?: string): Generator<string | Buffer> {
    const { mask } = this.masking;
    const { head = { status: 0, headers: [] }, version, at = performance.now() } = this.response ?? {};
    const wait = Math.round(at - this.start);
    const receive = Math.round(performance.now() - at);
    const httpVersion = version ? `HTTP/${version}` : '';
    const entry = {
      startedDateTime: this.startedDateTime,
      time: wait + receive,
      timings: { send: 0, wait, receive },
      cache: {},
      comment: trouble && mask(`The response is not whole: ${trouble}.`),
      request: this.describeRequest(httpVersion),
    };
    const response = {
      status: head.status,
      statusText: '',
      httpVersion,
      cookies: [],
      headers: this.describeHeaders(head.headers),
      redirectURL: mask(headerValues(head.headers, 'location')[0] ?? ''),
      headersSize: UNKNOWN,
      bodySize: UNKNOWN,
    };
    const content = { size: this.size, mimeType: mask(headerValues(head.headers, 'content-type')[0] ?? '') };
    yield `${unclosed(entry)},"response":${unclosed(response)},"content":${unclosed(content)},"text":"`;
    yield* this.spool.pieces();
    yield `${inJsonString(this.text.end())}"}}}`;
  }

  close(): void {
    this.spool.close();
  }

  private describeRequest(httpVersion: string): object {
    const { mask } = this.masking;
    const { method, url, headers, body } = this.request;
    const mimeType = headerValues(headers, 'content-type')[0] ?? '';
    // Brackets may not stand in a query.
    const masked = mask(hrefOf(url)).replaceAll(MASK, encodeURIComponent(MASK));
    const query = new URLSearchParams(masked.replace(/^[^?]*/, ''));
    return {
      method,
      url: masked,
      httpVersion,
      cookies: [],
      headers: this.describeHeaders(headers),
      queryString: [...query].map(([name, value]) => ({ name, value })),
      postData: body && { mimeType, text: mask(body.toString()) },
      headersSize: UNKNOWN,
      bodySize: body?.length ?? 0,
    };
  }

  private describeHeaders(headers: HeaderList): object[] {
    const { mask, given } = this.masking;
    return headers.map(([name, value]) => {
      const ours = !isPublicHeader(name) && headerValues(given, name.toLowerCase()).includes(value);
      if (ours || CREDENTIALS.test(name)) return { name, value: MASK };
      const shown = /^set-cookie$/i.test(name) ? value.replace(/=[^;]*/, `=${MASK}`) : value;
      return { name: mask(name), value: mask(shown) };
    });
  }
}
