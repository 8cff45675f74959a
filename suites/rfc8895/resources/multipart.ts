import type { BodyPart, Kind, Recorder } from '../../../harness/index.ts';
import { Blocked, headerValues, isObject, parseMediaType, show, splitMultipart } from '../../../harness/index.ts';
import { type JsonContent, parseBody, unknownKind } from '../../rfc7285/index.ts';
import { MULTIPART } from './media-types.ts';
import { notePartIds } from './substream-ids.ts';

export const PARTS = 'rfc8895/5.2/multipart-parts';

export interface Part {
  /** Its Content-ID without the angle brackets, or "" if it has none. */
  id: string;
  /** Its media type, or "" if it has none. */
  type: string;
  json: unknown;
  /** Why it has no `json`. */
  failure?: Blocked;
}

/** What a kind makes of a multipart body, and what a copy of it holds. */
export interface MultipartMessage {
  parts: Part[];
  /** Set once a part has been updated by itself, after which the parts can lawfully disagree for a moment. */
  inSteps?: boolean;
}

export function partsIn(message: unknown): Part[] {
  return isObject(message) && Array.isArray(message.parts) ? message.parts : [];
}

export function labelsOf({ headers }: BodyPart): Pick<Part, 'id' | 'type'> {
  const [id = ''] = headerValues(headers, 'content-id');
  const [type] = headerValues(headers, 'content-type');
  return { id: id.replace(/^<(.*)>$/, '$1'), type: type === undefined ? '' : parseMediaType(type).type };
}

/** A Content-ID without its domain. */
export function partIdIn(id: string): string {
  return id.replace(/@[^@]*$/, '');
}

/** A data ID can name a part with its domain or without. */
export function partNamed(parts: Part[], name: string): Part | undefined {
  return parts.find(({ id }) => id === name) ?? parts.find(({ id }) => partIdIn(id) === name);
}

/** Throws unless each part can take patches. */
export function judgeParts(parts: Part[], recorder: Recorder): void {
  for (const [index, { id, json, failure }] of parts.entries()) {
    if (!id || parts.findIndex((other) => other.id === id) < index) {
      const message = `part ${index + 1} ${id ? `repeats the Content-ID ${show(id)}` : 'has no Content-ID'}`;
      throw recorder.fatal(PARTS, { message, expected: 'a Content-ID of its own' });
    }
    if (failure) throw failure;
    if (!isObject(json))
      throw recorder.fatal(PARTS, { message: `part ${show(id)} is no JSON object`, actual: show(json) });
  }
}

/** A multipart resource that no RFC of ours defines. Its data is the JSON of its parts, by Content-ID. */
export const multipart: Kind<JsonContent> = {
  ...unknownKind,
  mediaType: MULTIPART,
  parse(body, { recorder, resource, contentType = '' }) {
    const { type, parameters } = parseMediaType(contentType);
    if (type !== MULTIPART) throw new Blocked('rfc7285/8.3.3/media-type', recorder.resource);
    const split = parameters.boundary ? splitMultipart(body, parameters.boundary, recorder.resource) : undefined;
    if (!split?.parts.length || split.irregularities.has('not closed')) {
      const expected = 'a boundary parameter, at least one part, and a closing boundary';
      const actual = show(body.toString('utf8', 0, 200));
      throw recorder.fatal(PARTS, { message: 'the data is not a multipart body', expected, actual });
    }
    const parts = split.parts.map((part) => ({
      ...labelsOf(part),
      json: parseBody(part.body, recorder, { notJson: PARTS }).json,
    }));
    notePartIds(
      resource,
      parts.map(({ id }) => partIdIn(id)),
    );
    judgeParts(parts, recorder);
    return { json: { parts } };
  },
  read: (message) => ({ data: Object.fromEntries(partsIn(message).map(({ id, json }) => [id, json])), tags: [] }),
};
