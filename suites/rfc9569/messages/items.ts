// The update item on an edge: judging it, and applying it to a copy.
import type { Applied, Copy, Head, Recorder, Resource } from '../../../harness/index.ts';
import {
  applyJsonPatch,
  applyMergePatch,
  Blocked,
  excerptOf,
  headerValues,
  isObject,
  mediaTypesOf,
  PatchError,
  peek,
  pointer,
  readParsed,
  show,
  Untested,
} from '../../../harness/index.ts';
import { parseBody } from '../../rfc7285/index.ts';
import { MULTIPART } from '../../rfc8895/index.ts';
import { JSON_PATCH, MERGE_PATCH } from './media-types.ts';
import { type Edge, nameOfEdge } from './summary.ts';

export const EDGE_TYPE = 'rfc9569/7.2/edge-type';
export const ANNOUNCED = 'rfc9569/5.2/announced-patches';
export const APPLIES = 'rfc9569/3.1/patch-applies';

export const FULL = 'full replacement';
const MOST_NULLS = 1000;

export type Item = Head & { body: Buffer };

/** The RFC does not say how the parts of a multipart resource are patched, and we cannot read an unknown type. */
export function hasReadableContent({ kind, mediaType }: Resource): boolean {
  return !kind.unknown && kind.rules.length > 0 && mediaType !== MULTIPART;
}

/** What a body under a wrong label is meant as, where its shape tells. */
function meantAs({ from }: Edge, { body }: Item, announced: string[] | undefined): string | undefined {
  if (from === 0) return FULL;
  if (Array.isArray(peek(body))) return JSON_PATCH;
  return announced?.includes(MERGE_PATCH) ? MERGE_PATCH : undefined;
}

/** Gives the type of a patch, or `FULL`. `announced` is undefined if the IRD does not say. */
function judgeType(
  resource: Resource,
  edge: Edge,
  item: Item,
  announced: string[] | undefined,
  recorder: Recorder,
): string {
  const types = mediaTypesOf(item);
  const type = types.length === 1 ? types[0] : undefined;
  const name = `${nameOfEdge(edge)} of ${show(resource.id)}`;
  const isPatch = edge.from > 0 && type !== undefined && [MERGE_PATCH, JSON_PATCH, ...(announced ?? [])].includes(type);
  const actual = headerValues(item.headers, 'content-type').join(' and ') || 'no Content-Type';
  const expected = resource.mediaType + (edge.from === 0 ? '' : ', or a patch');
  if (
    !recorder.that(EDGE_TYPE, isPatch || type === resource.mediaType, {
      message: `${name} came as ${show(actual)}`,
      expected,
      actual,
    })
  ) {
    const meant = meantAs(edge, item, announced);
    if (!meant) throw new Blocked(EDGE_TYPE, recorder.resource);
    return meant;
  }
  if (!isPatch) return FULL;
  if (announced) {
    const flaw = {
      message: `${name} is a patch of the type ${type}`,
      expected: [...announced, 'a full replacement'].join(' or '),
      actual,
    };
    recorder.that(ANNOUNCED, announced.includes(type), flaw);
  }
  return type;
}

function replace(copy: Copy, { body }: Item, recorder: Recorder): void {
  const { resource, input } = copy.subscription;
  const reading = { recorder: recorder.about(resource.id), resource, input };
  const parsed = resource.kind.parse(body, reading);
  copy.hold(parsed.json, readParsed(resource.kind, parsed, reading), parsed.scanned ? body.toString() : undefined);
}

function patch(copy: Copy, edge: Edge, { body }: Item, type: string, recorder: Recorder): void {
  if (type !== MERGE_PATCH && type !== JSON_PATCH)
    throw new Untested(`We cannot apply patches of the type ${show(type)}.`);
  const { resource, input } = copy.subscription;
  const { json } = parseBody(body, recorder);
  let applied: Applied;
  try {
    applied = type === MERGE_PATCH ? applyMergePatch(copy.json, json) : applyJsonPatch(copy.json, json);
    if (!isObject(applied.document)) throw new PatchError(`it leaves ${show(applied.document)} in place of a message`);
  } catch (error) {
    if (!(error instanceof PatchError)) throw error;
    throw recorder.fatal(APPLIES, {
      message: `${nameOfEdge(edge)} of ${show(resource.id)} does not apply: ${error.message}`,
    });
  }
  recorder.pass(APPLIES);
  for (const path of applied.nulled) if (copy.nulled.size < MOST_NULLS) copy.nulled.add(pointer(path));
  copy.hold(applied.document);
  const written = { json: excerptOf(applied.document, applied.changed) };
  readParsed(resource.kind, written, { recorder: recorder.about(resource.id), resource, input });
}

/** Judges the item of an edge, and applies it to a copy of the version that the edge leaves. Gives what it was. */
export function applyItem(
  copy: Copy,
  edge: Edge,
  item: Item,
  announced: string[] | undefined,
  recorder: Recorder,
): string {
  const type = judgeType(copy.resource, edge, item, announced, recorder);
  if (!hasReadableContent(copy.resource)) return type;
  if (type === FULL) replace(copy, item, recorder);
  else patch(copy, edge, item, type, recorder);
  return type;
}
