// Saved update streams, and the requests that open and control them.

import { isObject, member, misshapen } from '../../../harness/index.ts';
import type { SavedExchange, SavedMessage, SavedRules, SavedSession } from '../../../harness/saved/index.ts';
import { savedRules } from '../../../harness/saved/index.ts';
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

async function judgeResponse(exchange: SavedExchange, session: SavedSession): Promise<boolean> {
  const message = exchange.response as SavedMessage;
  if (message.mediaType === STREAM_MEDIA.control) {
    await session.read(message, (body, recorder) => {
      const { json } = parseBody(body, recorder);
      if (isObject(json)) conforms(recorder, CONTROL_FORMAT, 'controlMessage', json, []);
      else recorder.fail(CONTROL_FORMAT, misshapen([], json, 'an object'));
    });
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
