import type { HeaderList } from '../../schemas/result.ts';
import { headerValues, parseMediaType, type Reply } from '../http/messages.ts';
import { peek } from '../json/peek.ts';
import type { Evidence } from '../verdicts/flaws.ts';
import { type Document, documentAt, partsIn } from './text/documents.ts';
import { DOTS, DOTS_OR_PLACEHOLDER } from './text/mend.ts';
import type { Passage } from './text/passage.ts';

/** A recording has what went over the wire. A person may have edited a file. An example is from a draft or an RFC. */
export type Origin = 'recording' | 'file' | 'example';
export type Side = 'request' | 'response';

export interface Saved {
  origin: Origin;
  /** Its first line. */
  start: Passage;
  content: Passage;
  /** Unknown for a body that was saved alone. */
  side?: Side;
  headers?: HeaderList;
  /** Its Content-Type header, for findings about that. */
  typeLine?: Passage;
  method?: string;
  url?: URL;
  status?: number;
  /** What we are told, or can see, of a body that was saved alone: a media type, or the name of a kind. */
  type?: string;
  /** It is a part of a longer stream, whose start we lack. */
  continued?: boolean;
  /** It had a body, which the file lacks. */
  unsaved?: boolean;
  /** It is a single event. */
  isEvent?: boolean;
  /** Text that is not UTF-8 is read as Latin-1, which keeps its bytes. */
  encoding?: 'latin1';
  /** Its line ends are those of the file, and say nothing about those that were sent. */
  relined?: boolean;
}

/** For a URL of which we know only the path, or nothing. */
export const NOWHERE = new URL('http://unknown.invalid/');

const OMITTED = { recording: undefined, file: DOTS, example: DOTS_OR_PLACEHOLDER };

/** A request, a response or an event, as it stands in a file. */
export class SavedMessage {
  side?: Side;
  /** With its parameters. For a body that was saved alone, it is what we have taken it for. */
  contentType?: string;
  /** Findings cite this to say which message they are about. */
  readonly evidence: Evidence = { exchange: { request: { method: '', url: '', headers: [] }, curl: '' } };
  private found?: Document[];
  private mended?: Buffer;
  private parsed?: { json: unknown };

  constructor(readonly saved: Saved) {
    this.side = saved.side;
    if (saved.status !== undefined)
      this.evidence.exchange.response = {
        status: saved.status,
        headers: saved.headers ?? [],
        body: '',
        truncated: true,
      };
    this.contentType = saved.headers ? headerValues(saved.headers, 'content-type')[0] : saved.type;
  }

  get mediaType(): string | undefined {
    return this.contentType === undefined ? undefined : parseMediaType(this.contentType).type;
  }

  /** Its Content-Type, unless that is only our own word for a body that was saved alone. */
  get statedType(): string | undefined {
    return this.saved.headers || this.contentType?.includes(';') ? this.contentType : undefined;
  }

  get isEmpty(): boolean {
    return this.saved.content.text.trim() === '';
  }

  get isMultipart(): boolean {
    return /^\s*multipart\//i.test(this.contentType ?? '') && /^--/m.test(this.saved.content.text);
  }

  get documents(): Document[] {
    const { text } = this.saved.content;
    const omitted = OMITTED[this.saved.origin];
    this.found ??= this.isMultipart ? partsIn(text, omitted) : [documentAt(text, 0, text.length, omitted)];
    return this.found;
  }

  /** Whether we have all of it, and know where each member belongs. */
  get isWhole(): boolean {
    return (
      !this.saved.unsaved && this.documents.every(({ omissions, unbalanced }) => omissions.length === 0 && !unbalanced)
    );
  }

  /** The bytes that were sent, as far as the file shows them. */
  get original(): Buffer {
    return this.encode(this.saved.content.text);
  }

  /** With its slips mended and its omissions closed, where that can be done. */
  get body(): Buffer {
    if (this.mended) return this.mended;
    const { text } = this.saved.content;
    let done = 0;
    const pieces = this.documents.flatMap((document) => {
      const before = text.slice(done, document.start);
      done = document.end;
      return [before, document.text ?? text.slice(document.start, document.end)];
    });
    this.mended = this.encode(pieces.join('') + text.slice(done));
    return this.mended;
  }

  /** Undefined if the body is no JSON. */
  get json(): unknown {
    this.parsed ??= { json: peek(this.body) };
    return this.parsed.json;
  }

  /** The JSON of each of its parts, or else of the whole. */
  get parts(): unknown[] {
    return this.isMultipart ? this.documents.map(({ text = '' }) => peek(Buffer.from(text))) : [this.json];
  }

  /** For a body that was saved alone, the head is the one that it should have had. */
  asReply(usualStatus: number, body = this.body): Reply {
    const { status = usualStatus, headers = [['Content-Type', this.contentType ?? '']] } = this.saved;
    return { status, headers, body, url: NOWHERE, evidence: this.evidence };
  }

  private encode(text: string): Buffer {
    const { relined, encoding } = this.saved;
    return Buffer.from(relined && this.isMultipart ? text.replace(/\r?\n/g, '\r\n') : text, encoding);
  }
}

/** Either can be missing. A body that was saved alone stands as the response until we know better. */
export interface SavedPair {
  request?: SavedMessage;
  response?: SavedMessage;
}
