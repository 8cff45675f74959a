import type { Applied, Content, Parsed, Recorder, RequirementId, Resource } from '../../../harness/index.ts';
import {
  applyJsonPatch,
  applyMergePatch,
  Blocked,
  excerptOf,
  isObject,
  jsonDifference,
  member,
  PatchError,
  parseMediaType,
  pointer,
  readParsed,
  show,
  Untested,
} from '../../../harness/index.ts';
import { unknownKind } from '../../rfc7285/index.ts';
import { MULTIPART, STREAM_MEDIA } from '../resources/media-types.ts';
import { type MultipartMessage, partsIn } from '../resources/multipart.ts';
import { judgeLines, looksLikeAlto, parseData } from './event-data.ts';
import { patchedPart, replaceParts, withPart } from './parts.ts';
import type { ServerEvent } from './sse.ts';
import type { SubstreamCopy } from './substream-copy.ts';

const DATA_TYPE = 'rfc8895/5.2/data-type';
const APPLIES = 'rfc8895/5.2/patch-applies';
const ANNOUNCED = 'rfc8895/6.3/announced-patches';
const NO_INCREMENTAL = 'rfc8895/6.5/no-incremental';
const FULL_FIRST = 'rfc8895/6.7.1/full-first';
export const REPLACEMENT_RULES: RequirementId[] = [DATA_TYPE, FULL_FIRST];
export const PATCH_RULES: RequirementId[] = [APPLIES, ANNOUNCED];

export const FULL = 'full replacement';

export interface Update {
  event: ServerEvent;
  /** As the event field has it, with any parameters. */
  type: string;
  /** The Content-ID after the dot of the data ID. */
  part?: string;
  /** Set if the event field has been reported as no media type at all. */
  misnamed?: Blocked;
}

export interface Effect {
  changed: boolean;
  /** The part of the copy that the event wrote. */
  written?: Content;
}

/** Undefined if the IRD entry is too broken to say. */
export function patchTypesOf(service: Resource, resource: Resource): string[] | undefined {
  const table = service.capability('incremental-change-media-types');
  const types = member(table, resource.id) ?? '';
  if (!isObject(table) || typeof types !== 'string') return undefined;
  return types.split(',').flatMap((type) => parseMediaType(type).type || []);
}

function read(copy: SubstreamCopy, parsed: Parsed, recorder: Recorder): Content {
  const { resource, input } = copy.subscription;
  try {
    return readParsed(resource.kind, parsed, { recorder: recorder.about(resource.id), resource, input });
  } catch (error) {
    copy.unreadable = error instanceof Blocked;
    throw error;
  }
}

/** Parts are small, so all of them are judged again. */
function holdPart(copy: SubstreamCopy, json: MultipartMessage, recorder: Recorder): Content {
  const content = read(copy, { json }, recorder);
  copy.hold(json, content);
  return content;
}

function replace(copy: SubstreamCopy, { event, type, part }: Update, recorder: Recorder): Effect {
  const before = copy.broken ? undefined : copy.json;
  const { resource, tag } = copy.subscription;
  if (copy.events === 1 && tag === undefined) recorder.pass(FULL_FIRST);
  copy.patchBytes = 0;
  let written: Content | undefined;
  if (copy.multipart && parseMediaType(type).type === MULTIPART) {
    judgeLines(event, recorder);
    written = replaceParts(copy, event.data, type, recorder);
  } else if (part !== undefined) {
    written = holdPart(copy, withPart(before, part, parseData(event, recorder).json, type), recorder);
  } else {
    const parsed = parseData(event, recorder, resource.kind.unknown ? unknownKind : resource.kind);
    written = read(copy, parsed, recorder);
    copy.hold(parsed.json, written, parsed.scanned ? event.data : undefined);
  }
  const dataIn = (json: unknown): unknown => (copy.multipart ? partsIn(json) : json);
  return { changed: copy.events === 1 || jsonDifference(dataIn(before), dataIn(copy.json)) !== undefined, written };
}

function judgePatchAllowed(copy: SubstreamCopy, service: Resource, type: string, recorder: Recorder): void {
  const { id, resource, tag, incremental } = copy.subscription;
  // A saved stream does not always show which resource a substream is of.
  const announced = resource.standIn ? undefined : patchTypesOf(service, resource);
  if (announced) {
    const message = `${show(resource.id)} got a patch of the type ${type}`;
    recorder.that(ANNOUNCED, announced.includes(type), {
      message,
      expected: [...announced, 'a full replacement'].join(' or '),
      actual: type,
    });
  }
  const expected = 'a full replacement';
  if (incremental === false) {
    recorder.fail(NO_INCREMENTAL, {
      message: `${show(id)} declined incremental changes, and got a patch`,
      expected,
      actual: type,
    });
  }
  if (copy.json !== undefined) return;
  const rule = tag === undefined ? FULL_FIRST : 'rfc8895/6.5/stale-tag';
  throw (
    copy.broken ??
    recorder.fatal(rule, { message: `the first data for ${show(resource.id)} is a patch`, expected, actual: type })
  );
}

function patch(copy: SubstreamCopy, { event, part }: Update, type: string, recorder: Recorder): Effect {
  const { json } = parseData(event, recorder);
  if (copy.broken) return { changed: true };
  const target = copy.multipart ? patchedPart(copy, part, recorder).json : copy.json;
  let applied: Applied;
  try {
    applied = type === STREAM_MEDIA.mergePatch ? applyMergePatch(target, json) : applyJsonPatch(target, json);
    if (!isObject(applied.document)) throw new PatchError(`it leaves ${show(applied.document)} in place of a message`);
  } catch (error) {
    if (!(error instanceof PatchError)) throw error;
    throw recorder.fatal(APPLIES, { message: `a patch to ${show(copy.resource.id)} does not apply: ${error.message}` });
  }
  recorder.pass(APPLIES);
  copy.patchBytes += event.data.length;
  for (const path of applied.nulled.slice(0, 1000)) if (copy.nulled.size < 10_000) copy.nulled.add(pointer(path));
  let written: Content | undefined;
  if (part === undefined) {
    copy.hold(applied.document);
    const json = copy.resource.kind.carrier ? applied.document : excerptOf(applied.document, applied.changed);
    written = read(copy, { json }, recorder);
  } else {
    written = holdPart(copy, withPart(copy.json, part, applied.document), recorder);
  }
  return { changed: applied.changed.length > 0, written };
}

/** Judges one data event and applies it. Gives what it was, and what it did. */
export function applyUpdate(
  copy: SubstreamCopy,
  service: Resource,
  update: Update,
  recorder: Recorder,
): (Effect & { kind: string }) | undefined {
  const { type } = parseMediaType(update.type);
  const isPatch = type === STREAM_MEDIA.mergePatch || type === STREAM_MEDIA.jsonPatch;
  const foreign = !isPatch && patchTypesOf(service, copy.resource)?.includes(type);
  const full = !isPatch && !foreign && (type === copy.resource.mediaType || update.part !== undefined);
  const flaw = {
    message: `data for ${show(copy.resource.id)} came as ${show(type)}`,
    expected: `${copy.resource.mediaType}, or a patch`,
    actual: show(type),
  };
  try {
    if (foreign) throw new Untested(`We cannot apply patches of the type ${show(type)}.`);
    if (!isPatch && !full) {
      const failure = update.misnamed ?? recorder.fatal(DATA_TYPE, flaw);
      const isUpdate = looksLikeAlto(update.event.data);
      if (copy.json !== undefined && !isUpdate) return undefined;
      // The first data can only be meant as a replacement. Later data could be either kind of update.
      if (copy.json !== undefined || !isUpdate || copy.multipart) throw failure;
      return { kind: FULL, ...replace(copy, update, recorder) };
    }
    recorder.pass(DATA_TYPE);
    if (full) return { kind: FULL, ...replace(copy, update, recorder) };
    judgePatchAllowed(copy, service, type, recorder);
    return { kind: type, ...patch(copy, update, type, recorder) };
  } catch (error) {
    if (error instanceof Untested) copy.broken = error;
    throw error;
  }
}
