// Saved update streams, and the requests that open and control them.

import type { Recorder } from '../../../harness/index.ts';
import { isObject, member, misshapen, resolveUri } from '../../../harness/index.ts';
import type { SavedExchange, SavedMessage, SavedRules, SavedSession } from '../../../harness/saved/index.ts';
import { NOWHERE, savedRules } from '../../../harness/saved/index.ts';
import { conforms, parseBody } from '../../rfc7285/index.ts';
import { isRefusal, judgeRefusal } from '../../rfc7285/saved/index.ts';
import { dialectOf } from '../checks/shared/bad-requests.ts';
import { STREAM_MEDIA } from '../resources/media-types.ts';
import { updateStream } from '../resources/update-stream.ts';
import { isPatch, judgeLonePatches } from './patches.ts';
import { judgeInput, opensStream } from './requests.ts';
import { judgeStreams } from './streams.ts';

export { copyOf, isPatch, judgePatch, type SavedCopy } from './patches.ts';
export { judgeCarried } from './requests.ts';

const CONTROL_FORMAT = 'rfc8895/5.3/control-format';

/** Only here can the "value" of an error be an array. */
function isStreamError({ kind, request, response }: SavedExchange): boolean {
  if (request || kind) return kind === updateStream;
  return ['add', 'remove'].includes(String(member(response?.json, 'meta', 'field')));
}

function judgeControlMessage(json: unknown, recorder: Recorder): void {
  if (!recorder.that(CONTROL_FORMAT, isObject(json), () => misshapen([], json, 'an object'))) return;
  conforms(recorder, CONTROL_FORMAT, 'controlMessage', json, []);
  const uri = member(json, 'control-uri') ?? null;
  const isSound = uri === null || (typeof uri === 'string' && resolveUri(uri, NOWHERE) !== undefined);
  recorder.that('rfc8895/5.3/control-first', isSound, () => misshapen(['control-uri'], uri, 'a URI or null'));
}

async function judgeResponse(exchange: SavedExchange, session: SavedSession): Promise<boolean> {
  const message = exchange.response as SavedMessage;
  if (message.mediaType === STREAM_MEDIA.control) {
    await session.read(message, (body, recorder) => judgeControlMessage(parseBody(body, recorder).json, recorder));
    return true;
  }
  if (!isRefusal(message) || !isStreamError(exchange)) return false;
  await judgeRefusal(exchange, session, dialectOf(opensStream(exchange) ? 'rfc8895/6.6/status' : 'rfc8895/7.6/status'));
  return true;
}

const saved: SavedRules = {
  signs: [
    ...['add', 'remove'].map((name) => ({ mediaType: STREAM_MEDIA.params, side: 'request' as const, path: [name] })),
    ...['control-uri', 'started', 'stopped'].map((name) => ({
      mediaType: STREAM_MEDIA.control,
      side: 'response' as const,
      path: [name],
    })),
    { mediaType: STREAM_MEDIA.jsonPatch, side: 'response', path: ['0', 'op'] },
  ],
  responseTypes: [STREAM_MEDIA.control, STREAM_MEDIA.mergePatch, STREAM_MEDIA.jsonPatch],
  kindOf: ({ saved }) => (/^(event|data):/m.test(saved.content.text.slice(0, 2 ** 12)) ? updateStream : undefined),
  judgeInput,
  judgeResponse,
  postpones: ({ kind, response, request }) =>
    !isRefusal(response as SavedMessage) && (kind === updateStream || (!request && isPatch(response))),
  async judgeTogether(exchanges, session) {
    await judgeStreams(exchanges, session);
    await judgeLonePatches(exchanges, session);
  },
};

export const amendments = [savedRules.with(saved)];
