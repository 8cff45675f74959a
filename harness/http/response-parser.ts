import type { HeaderList } from '../../schemas/result.ts';
import { LARGEST_HEAD } from './connection.ts';
import { type Head, headerTokens, headerValues } from './messages.ts';
import { Trouble } from './trouble.ts';

type State = 'status' | 'header' | 'body' | 'until-close' | 'chunk-size' | 'chunk' | 'chunk-end' | 'trailer' | 'done';

export interface ResponseListener {
  head(head: Head, unframed: boolean): void;
  data(bytes: Buffer): void;
}

const STATUS_LINE = /^HTTP\/1\.(\d) ([1-9]\d\d)(?: [\t -~\x80-\xff]*)?$/;
const FIELD_LINE = /^([\w!#$%&'*+.^`|~-]+):([\t -~\x80-\xff]*)$/;
const FOLDED_LINE = /^[ \t][\t -~\x80-\xff]*$/;
const CHUNK_SIZE = /^([\da-f]+)[ \t]*(?:;.*)?$/i;

function malformed(message: string, bytes: Buffer | string): Trouble {
  return new Trouble('malformed', message, { bytes: typeof bytes === 'string' ? Buffer.from(bytes, 'latin1') : bytes });
}

/** `trim` would also take the byte A0, which is part of a value. */
function withoutWhiteSpace(value: string): string {
  let end = value.length;
  while (value[end - 1] === ' ' || value[end - 1] === '\t') end--;
  return value.slice(0, end).replace(/^[ \t]+/, '');
}

/** A SETTINGS or GOAWAY frame, which is how a server of HTTP/2 answers anything else. */
function startsHttp2(bytes: Buffer): boolean {
  return bytes[0] === 0 && (bytes[3] === 4 || bytes[3] === 7);
}

/** Reads one response by RFC 9112. Node's own parser refuses some lawful ones, and does not say which bytes. */
export class ResponseParser {
  /** Whether the connection may carry another request afterwards. */
  persistent = false;
  private state: State = 'status';
  private line = '';
  /** The bytes since the last piece of the body. */
  private overhead = 0;
  private status = 0;
  private minorVersion = 1;
  private headers: HeaderList = [];
  private remaining = 0;

  constructor(private readonly listener: ResponseListener) {}

  get done(): boolean {
    return this.state === 'done';
  }

  feed(bytes: Buffer): void {
    if (this.overhead === 0 && this.state === 'status' && startsHttp2(bytes)) {
      throw new Trouble('version', 'it answers in HTTP/2');
    }
    let at = 0;
    while (at < bytes.length && !this.done) {
      const inBody = this.state === 'body' || this.state === 'chunk' || this.state === 'until-close';
      at = inBody ? this.takeData(bytes, at) : this.takeLine(bytes, at);
    }
    if (at < bytes.length) this.takeExcess(bytes.subarray(at));
  }

  /** The server has closed the connection in good order. */
  finish(): void {
    if (this.state !== 'until-close') throw new Trouble('dropped', 'the connection closed before a whole answer');
    this.state = 'done';
  }

  private takeData(bytes: Buffer, at: number): number {
    const end = Math.min(bytes.length, at + this.remaining);
    this.remaining -= end - at;
    this.overhead = 0;
    if (this.remaining === 0) this.state = this.state === 'chunk' ? 'chunk-end' : 'done';
    this.listener.data(bytes.subarray(at, end));
    return end;
  }

  private takeLine(bytes: Buffer, at: number): number {
    const lineFeed = bytes.indexOf(10, at);
    const end = lineFeed < 0 ? bytes.length : lineFeed + 1;
    this.line += bytes.toString('latin1', at, end);
    this.overhead += end - at;
    // These need not wait for a line end, which may never come.
    if (this.state === 'status' && !'HTTP/'.startsWith(this.line.replace(/^[\r\n]+/, '').slice(0, 5))) {
      throw malformed('it does not start with a status line', this.line);
    }
    if (this.state === 'chunk-end' && !/^\r?\n?$/.test(this.line)) {
      throw malformed('a chunk is longer than its size says', this.line);
    }
    if (this.overhead > LARGEST_HEAD) throw new Trouble('large-head', 'its headers are too large');
    if (lineFeed < 0) return end;
    const line = this.line.slice(0, this.line.endsWith('\r\n') ? -2 : -1);
    this.line = '';
    if (this.state === 'status') this.readStatus(line);
    else if (this.state === 'chunk-size') this.readChunkSize(line);
    else if (this.state === 'chunk-end') this.state = 'chunk-size';
    else if (line !== '') this.readField(line);
    else if (this.state === 'header') this.endHead();
    else this.state = 'done';
    return end;
  }

  /** A server that closes the connection can say why in a response of its own, such as a 408. */
  private takeExcess(bytes: Buffer): void {
    this.persistent = false;
    if (/^[\r\n]*(HTTP\/1\.|$)/.test(bytes.toString('latin1', 0, 100))) return;
    throw malformed('more bytes follow the end of the message', bytes);
  }

  private readStatus(line: string): void {
    if (line === '') return;
    const [, minorVersion, status] = STATUS_LINE.exec(line) ?? [];
    if (status === undefined) throw malformed('the status line is malformed', line);
    this.minorVersion = Number(minorVersion);
    this.status = Number(status);
    this.headers = [];
    this.state = 'header';
  }

  private readField(line: string): void {
    const [, name, value = ''] = FIELD_LINE.exec(line) ?? [];
    const last = this.headers.at(-1);
    if (name !== undefined) this.headers.push([name, withoutWhiteSpace(value)]);
    else if (last && FOLDED_LINE.test(line)) last[1] = withoutWhiteSpace(`${last[1]} ${withoutWhiteSpace(line)}`);
    else throw malformed(`a ${this.state} line is malformed`, line);
  }

  private readChunkSize(line: string): void {
    this.remaining = Number.parseInt(CHUNK_SIZE.exec(line)?.[1] ?? '', 16);
    if (!Number.isSafeInteger(this.remaining)) throw malformed('a chunk does not start with its size', line);
    this.state = this.remaining === 0 ? 'trailer' : 'chunk';
  }

  private endHead(): void {
    const { status, headers } = this;
    if (status === 101) throw malformed('it switches protocols, which we did not ask for', 'HTTP/1.1 101');
    if (status < 200) {
      this.state = 'status';
      return;
    }
    this.state = status === 204 || status === 304 ? 'done' : this.framing();
    const connection = headerTokens(headers, 'connection');
    const kept = !connection.includes('close') && (this.minorVersion > 0 || connection.includes('keep-alive'));
    this.persistent = kept && this.state !== 'until-close';
    // Trailers go to a list of their own.
    this.headers = [];
    this.listener.head({ status, headers }, this.state === 'until-close');
  }

  /** RFC 9112, section 6.3. */
  private framing(): State {
    const codings = headerTokens(this.headers, 'transfer-encoding');
    const lengths = headerValues(this.headers, 'content-length').flatMap((value) => value.split(','));
    const fault = (message: string): Trouble => {
      const fields = this.headers.filter(([name]) => /^(content-length|transfer-encoding)$/i.test(name));
      return malformed(message, fields.map((field) => field.join(': ')).join('\r\n'));
    };
    this.remaining = Number.POSITIVE_INFINITY;
    if (codings.length > 0 && lengths.length > 0) throw fault('it has both Content-Length and Transfer-Encoding');
    if (codings.indexOf('chunked') !== codings.lastIndexOf('chunked')) throw fault('it is chunked twice');
    if (codings.at(-1) === 'chunked') return 'chunk-size';
    if (lengths.length === 0) return 'until-close';
    this.remaining = Number(lengths[0]);
    if (!lengths.every((length) => /^[ \t]*\d+[ \t]*$/.test(length) && Number(length) === this.remaining)) {
      throw fault('its Content-Length is not one number');
    }
    return this.remaining === 0 ? 'done' : 'body';
  }
}
