// Patches that were saved outside a stream.
import type { Kind, Reading, RequirementId } from '../../../harness/index.ts';
import {
  applyJsonPatch,
  applyMergePatch,
  excerptOf,
  isObject,
  PatchError,
  readParsed,
  show,
} from '../../../harness/index.ts';
import type { SavedExchange, SavedMessage, SavedSession } from '../../../harness/saved/index.ts';
import { parseBody } from '../../rfc7285/index.ts';
import { STREAM_MEDIA } from '../resources/media-types.ts';

export function isPatch(message?: SavedMessage): boolean {
  return message?.mediaType === STREAM_MEDIA.mergePatch || message?.mediaType === STREAM_MEDIA.jsonPatch;
}

/** A client's copy, which patches change in place. */
export interface SavedCopy {
  json: unknown;
  kind: Kind;
  reading: Omit<Reading, 'recorder'>;
}

export function copyOf(exchange: SavedExchange, kind: Kind, session: SavedSession): SavedCopy | undefined {
  const { response, resource, site, faulty } = exchange;
  if (!response?.isWhole || !isObject(response.json)) return undefined;
  const input = (faulty ? undefined : exchange.input) ?? session.impliedInput(kind, response);
  return { json: JSON.parse(JSON.stringify(response.json)), kind, reading: { resource, site, input } };
}

/** Applies the patch and judges what it wrote. Gives the copy if that can be patched further. */
export function judgePatch(
  message: SavedMessage,
  copy: SavedCopy | undefined,
  rule: RequirementId,
  session: SavedSession,
): Promise<SavedCopy | undefined> {
  const apply = message.mediaType === STREAM_MEDIA.mergePatch ? applyMergePatch : applyJsonPatch;
  return session.read(
    message,
    (body, recorder) => {
      const { json } = parseBody(body, recorder);
      if (!copy || !message.isWhole) return undefined;
      try {
        const { document, changed } = apply(copy.json, json);
        if (!isObject(document)) throw new PatchError(`it leaves ${show(document)} in place of a message`);
        readParsed(copy.kind, { json: excerptOf(document, changed) }, { ...copy.reading, recorder });
        return { ...copy, json: document };
      } catch (error) {
        if (!(error instanceof PatchError)) throw error;
        throw recorder.fatal(rule, { message: `the patch does not apply: ${error.message}` });
      }
    },
    parseBody,
  );
}

/** Each applies to the answer that was given before it. */
export async function judgeLonePatches(exchanges: SavedExchange[], session: SavedSession): Promise<void> {
  let copy: SavedCopy | undefined;
  for (const [at, { request, response }] of exchanges.entries()) {
    if (request || !response || !isPatch(response)) continue;
    const before = exchanges[at - 1];
    if (before && !isPatch(before.response)) copy = before.kind && copyOf(before, before.kind, session);
    if (!copy) session.note(response, 'We lack the message to which this patch applies. Only its JSON is judged.');
    copy = await judgePatch(response, copy, 'rfc8895/5.2/patch-applies', session);
  }
}
