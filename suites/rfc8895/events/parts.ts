// The updates of a multipart resource: all parts at once, or one part by itself.
import { type Content, parseMediaType, type Reading, type Recorder, readParsed, show } from '../../../harness/index.ts';
import { judgeParts, type MultipartMessage, PARTS, type Part, partNamed, partsIn } from '../resources/multipart.ts';
import type { SubstreamCopy } from './substream-copy.ts';

const PART_ID = 'rfc8895/5.2/multipart-data-id';
const STATIC_PARTS = 'rfc8895/6.7.3/static-parts';

/** Judges a full replacement as its kind judges an answer, and makes it the copy. */
export function replaceParts(copy: SubstreamCopy, data: string, contentType: string, recorder: Recorder): Content {
  const { resource, input } = copy.subscription;
  const own = resource.kind.unknown ? recorder : recorder.about(resource.id);
  const reading: Reading = {
    recorder: own,
    resource,
    input,
    contentType,
    syntaxRules: { inEvent: true, notJson: PARTS },
  };
  const parsed = resource.kind.parse(Buffer.from(data), reading);
  const content = readParsed(resource.kind, parsed, reading);
  const parts = partsIn(parsed.json);
  judgeParts(parts, recorder);
  recorder.pass(PARTS);
  copy.hold(parsed.json, content);
  if (copy.contentIds.size < 100) copy.contentIds.add(show(parts.map(({ id }) => id).sort(), 300));
  return content;
}

/** The part that the data ID of a patch names. */
export function patchedPart(copy: SubstreamCopy, name: string | undefined, recorder: Recorder): Part {
  if (name === undefined) {
    const message = 'a patch to a multipart resource does not say which part it is for';
    throw recorder.fatal(PART_ID, { message, expected: show(`${copy.id}.<Content-ID>`), actual: show(copy.id) });
  }
  recorder.pass(PART_ID);
  const parts = partsIn(copy.json);
  const part = partNamed(parts, name);
  if (!part) {
    const message = `a patch names the part ${show(name)}, which the full replacement does not have`;
    throw recorder.fatal(STATIC_PARTS, { message, expected: show(parts.map(({ id }) => id)), actual: show(name) });
  }
  recorder.pass(STATIC_PARTS);
  copy.partPatches++;
  return part;
}

/** The message with new JSON in the part of that name. `type` is for a part that it does not have yet. */
export function withPart(message: unknown, name: string, json: unknown, type = ''): MultipartMessage {
  const parts = partsIn(message);
  const old = partNamed(parts, name);
  if (old) return { parts: parts.map((part) => (part === old ? { ...old, json } : part)), inSteps: true };
  return { parts: [...parts, { id: name, type: parseMediaType(type).type, json }], inSteps: true };
}
