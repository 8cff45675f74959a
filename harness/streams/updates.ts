import type { RequirementId } from '../../requirements/catalogue.ts';
import { parseMediaType } from '../http/messages.ts';
import { isObject, member, pointer, setMember, show } from '../json/values.ts';
import { UNIQUE_KEYS } from '../messages/body.ts';
import { type Content, doubtRepeated, readContent } from '../messages/content.ts';
import type { CostTable } from '../messages/cost-table.ts';
import { jsonDifference } from '../messages/difference.ts';
import { MEDIA } from '../messages/media-types.ts';
import { readParts } from '../messages/multipart.ts';
import { excerptOf } from '../patches/excerpt.ts';
import { applyJsonPatch, PatchError } from '../patches/json-patch.ts';
import { type Applied, applyMergePatch } from '../patches/merge-patch.ts';
import type { Resource } from '../site/resource.ts';
import type { Audit } from '../verdicts/expect.ts';
import { Blocked, Untested } from '../verdicts/outcomes.ts';
import type { Copy } from './copy.ts';
import { judgeLines, looksLikeAlto, parseData } from './event-data.ts';
import type { ServerEvent } from './sse.ts';

const DATA_TYPE = 'rfc8895/5.2/data-type';
const APPLIES = 'rfc8895/5.2/patch-applies';
const PART_ID = 'rfc8895/5.2/multipart-data-id';
const ANNOUNCED = 'rfc8895/6.3/announced-patches';
const NO_INCREMENTAL = 'rfc8895/6.5/no-incremental';
const FULL_FIRST = 'rfc8895/6.7.1/full-first';
const STATIC_PARTS = 'rfc8895/6.7.3/static-parts';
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

function read(copy: Copy, json: unknown, audit: Audit, costs?: CostTable): Content {
  try {
    return readContent(copy.resource, json, audit.about(copy.resource.id), copy.subscription.input, costs);
  } catch (error) {
    copy.unreadable = error instanceof Blocked;
    throw error;
  }
}

function replace(copy: Copy, { event, type, part }: Update, audit: Audit): Effect {
  const before = copy.broken ? undefined : copy.json;
  const { resource, tag } = copy.subscription;
  if (copy.events === 1 && tag === undefined) audit.pass(FULL_FIRST);
  copy.patchBytes = 0;
  let written: Content | undefined;
  if (parseMediaType(type).type === MEDIA.multipart) {
    judgeLines(event, audit);
    copy.hold(readParts(event.data, type, audit));
    audit.pass('rfc8895/5.2/multipart-parts');
  } else if (part !== undefined) {
    const parts = isObject(before) ? { ...before } : {};
    setMember(parts, part, parseData(event, audit).json);
    copy.hold(parts);
  } else {
    const { json, damage, costs, repeated } = parseData(
      event,
      audit,
      resource.kind === 'unknown' ? '' : resource.mediaType,
    );
    written = read(copy, json, audit, costs);
    written.damage ??= damage;
    if (repeated) doubtRepeated(written, repeated, new Blocked(UNIQUE_KEYS, resource.id));
    copy.hold(json, written, costs && event.data);
  }
  return { changed: copy.events === 1 || jsonDifference(before, copy.json) !== undefined, written };
}

function judgeLicence(copy: Copy, service: Resource, type: string, audit: Audit): void {
  const { id, resource, tag, incremental } = copy.subscription;
  const announced = patchTypesOf(service, resource);
  if (announced) {
    const message = `${show(resource.id)} got a patch of the type ${type}`;
    audit.that(ANNOUNCED, announced.includes(type), {
      message,
      expected: [...announced, 'a full replacement'].join(' or '),
      actual: type,
    });
  }
  const expected = 'a full replacement';
  if (incremental === false) {
    audit.fail(NO_INCREMENTAL, {
      message: `${show(id)} declined incremental changes, and got a patch`,
      expected,
      actual: type,
    });
  }
  if (copy.json !== undefined) return;
  const rule = tag === undefined ? FULL_FIRST : 'rfc8895/6.5/stale-tag';
  throw (
    copy.broken ??
    audit.fatal(rule, { message: `the first data for ${show(resource.id)} is a patch`, expected, actual: type })
  );
}

function targetOf(copy: Copy, part: string | undefined, audit: Audit): unknown {
  if (!copy.multipart) return copy.json;
  if (part === undefined) {
    const message = 'a patch to a multipart resource does not say which part it is for';
    throw audit.fatal(PART_ID, { message, expected: show(`${copy.id}.<Content-ID>`), actual: show(copy.id) });
  }
  audit.pass(PART_ID);
  const target = member(copy.json, part);
  if (target === undefined) {
    const message = `a patch names the part ${show(part)}, which the full replacement does not have`;
    throw audit.fatal(STATIC_PARTS, { message, expected: show(Object.keys(copy.json as object)), actual: show(part) });
  }
  audit.pass(STATIC_PARTS);
  return target;
}

function patch(copy: Copy, { event, part }: Update, type: string, audit: Audit): Effect {
  const { json } = parseData(event, audit);
  if (copy.broken) return { changed: true };
  const target = targetOf(copy, part, audit);
  let applied: Applied;
  try {
    applied = type === MEDIA.mergePatch ? applyMergePatch(target, json) : applyJsonPatch(target, json);
    if (!isObject(applied.document)) throw new PatchError(`it leaves ${show(applied.document)} in place of a message`);
  } catch (error) {
    if (!(error instanceof PatchError)) throw error;
    throw audit.fatal(APPLIES, { message: `a patch to ${show(copy.resource.id)} does not apply: ${error.message}` });
  }
  audit.pass(APPLIES);
  copy.patchBytes += event.data.length;
  for (const path of applied.nulled.slice(0, 1000)) if (copy.nulled.size < 10_000) copy.nulled.add(pointer(path));
  let written: Content | undefined;
  if (part === undefined) {
    copy.hold(applied.document);
    written = read(copy, excerptOf(applied.document, applied.changed), audit);
  } else {
    const parts = { ...(copy.json as object) };
    setMember(parts, part, applied.document);
    copy.hold(parts);
  }
  return { changed: applied.changed.length > 0, written };
}

/** Judges one data event and applies it. Gives what it was, and what it did. */
export function applyUpdate(
  copy: Copy,
  service: Resource,
  update: Update,
  audit: Audit,
): (Effect & { kind: string }) | undefined {
  const { type } = parseMediaType(update.type);
  const isPatch = type === MEDIA.mergePatch || type === MEDIA.jsonPatch;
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
      const failure = update.misnamed ?? audit.fatal(DATA_TYPE, flaw);
      const isUpdate = looksLikeAlto(update.event.data);
      if (copy.json !== undefined && !isUpdate) return undefined;
      // The first data can only be meant as a replacement. Later data could be either kind of update.
      if (copy.json !== undefined || !isUpdate || copy.multipart) throw failure;
      return { kind: FULL, ...replace(copy, update, audit) };
    }
    audit.pass(DATA_TYPE);
    if (full) return { kind: FULL, ...replace(copy, update, audit) };
    judgeLicence(copy, service, type, audit);
    return { kind: type, ...patch(copy, update, type, audit) };
  } catch (error) {
    if (error instanceof Untested) copy.broken = error;
    throw error;
  }
}
