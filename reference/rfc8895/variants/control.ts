import type { Core } from '../../core/core.ts';
import { Refusal, reply, withHeaders } from '../../core/messages.ts';
import type { Twist, Wrappers } from '../../core/seams.ts';
import { through } from '../../core/through.ts';
import { changeVariant, variant, waiving } from '../../core/variant.ts';
import { isObject } from '../../data/json.ts';
import { AltoError } from '../../data/protocol.ts';
import { entriesOf, errorOf, type Loose, onEntry, onError, rethrowing } from '../../edits/index.ts';
import { onControlMessage } from '../edits/events.ts';
import { atMostTwoStreams, controlStatus, holdOutput } from '../edits/streams.ts';
import { controlEvent } from '../services/sse.ts';
import { CONTROL_PATH, type Stream, streamsOf } from '../services/stream.ts';
import { CONTROL, CONTROL_URIS, CURRENT, EVENTS } from './rules.ts';

const LAG_MS = 20;
const MAX_UNNOTICED = 8;

function onControlUri(change: (uri: string) => string | null): Wrappers {
  return onControlMessage((message) => [
    message['control-uri'] ? { ...message, 'control-uri': change(message['control-uri']) } : message,
  ]);
}

const tokenInQuery: Wrappers = {
  ...onControlUri((uri) => uri.replace(CONTROL_PATH, `${CONTROL_PATH}?stream=`)),
  serve(next, request) {
    const token = request.role === 'control' && request.url.searchParams.get('stream');
    return next(token ? { ...request, url: new URL(CONTROL_PATH + encodeURIComponent(token), request.url) } : request);
  },
};

const startedInFirstEvent: Twist = () => {
  const firstMessages = new WeakMap<Stream, object>();
  return onControlMessage((message, stream) => {
    if ('control-uri' in message) {
      firstMessages.set(stream, message);
      return [];
    }
    const first = firstMessages.get(stream);
    firstMessages.delete(stream);
    return [{ ...first, ...message }];
  });
};

/** The next control request completes a pending removal first, so that requests keep their order. */
const lateRemoval: Twist = (core) => {
  const pending = new WeakMap<Stream, () => void>();
  return {
    ...controlStatus(204, 202),
    readControl(next, stream, ...rest) {
      pending.get(stream)?.();
      return next(stream, ...rest);
    },
    // Updates linger too, so that one can be on its way when the control request is answered.
    sync(next, stream) {
      if ([...stream.active.values()].every(({ sent }) => sent)) holdOutput(core, stream, LAG_MS / 2);
      next(stream);
    },
    control(next, stream, { add, remove }) {
      const closes = add.length === 0 && [...stream.active.keys()].every((id) => remove.includes(id));
      if (closes || remove.length === 0) return next(stream, { add, remove });
      next(stream, { add, remove: [] });
      const finish = () =>
        pending.get(stream) === finish && pending.delete(stream) && next(stream, { add: [], remove });
      pending.set(stream, finish);
      core.later(LAG_MS, finish);
    },
  };
};

const secondStopped: Twist = (core) => ({
  control(next, stream, change) {
    const stopped = [...new Set(change.remove)].filter((id) => !stream.active.has(id));
    if (stopped.length > 0) core.seams.emit(stream, controlEvent({ stopped, description: 'Stopped before.' }));
    next(stream, change);
  },
});

/** Acts on every ninth stream, just after its first replacements. A second attempt therefore gets through. */
function unprompted(act: (core: Core, stream: Stream) => void): Twist {
  return (core) => {
    const seen = new WeakSet<Stream>();
    let count = 0;
    return {
      sync(next, stream) {
        next(stream);
        if (!seen.has(stream) && ++count % 9 === 0)
          core.later(0, () => streamsOf(core).has(stream) && act(core, stream));
        seen.add(stream);
      },
    };
  };
}

function stopLastSubstream(core: Core, stream: Stream): void {
  const stopped = [...stream.active.keys()].slice(-1).filter((id) => stream.active.delete(id));
  core.seams.emit(stream, controlEvent({ stopped, description: 'The source of this data is restarting.' }));
  if (stream.active.size === 0) core.seams.close(stream);
}

/** Only the latest few linger, so that they do not use up the limit on streams. */
const slowToNotice: Twist = (core) => {
  const unnoticed: Stream[] = [];
  return {
    close(next, stream) {
      if (!stream.request.socket.destroyed || stream.active.size === 0 || !streamsOf(core).has(stream))
        return next(stream);
      unnoticed.push(stream);
      for (const oldest of unnoticed.splice(0, unnoticed.length - MAX_UNNOTICED)) next(oldest);
    },
  };
};

function otherCode({ code, details }: AltoError): AltoError | undefined {
  if (code !== 'E_INVALID_FIELD_TYPE') return undefined;
  if (details.field === 'add') return new AltoError('E_MISSING_FIELD', details);
  return details.field?.endsWith('/resource-id') ? new AltoError('E_INVALID_FIELD_VALUE', details) : undefined;
}

const absentInputAsSyntax: Twist = (core) => ({
  readAdd(next, service, input: Loose, client) {
    const lacksInput = ([, entry]: [string, Loose]) => {
      const resource = core.resources.find(({ id }) => id === entry?.['resource-id'] && service.carries.has(id));
      return resource?.service.accepts && !('input' in entry);
    };
    if (entriesOf(input?.add).some(lacksInput)) throw new AltoError('E_SYNTAX', { syntaxError: 'The input is empty.' });
    return next(service, input, client);
  },
});

const MOST_SUBSTREAMS = 4;

/** The number is looked at before anything else in a request. */
function limitingSubstreams(refusal: () => Error): Wrappers {
  const assertRoom = (used: number, input: Loose): void => {
    if (isObject(input?.add) && used + entriesOf(input.add).length > MOST_SUBSTREAMS) throw refusal();
  };
  return {
    readAdd(next, service, input, client) {
      assertRoom(0, input);
      return next(service, input, client);
    },
    readControl(next, stream, input, client) {
      assertRoom(stream.used.size, input);
      return next(stream, input, client);
    },
  };
}

const MOST_FAILED_REQUESTS = 10;

const lockingOut: Twist = () => {
  let failed = 0;
  return {
    serve(next, request) {
      if (request.role !== 'control') return next(request);
      const sent = failed < MOST_FAILED_REQUESTS ? next(request) : reply(403);
      failed += Number(sent.status >= 400);
      return sent;
    },
  };
};

/** How streams are opened, controlled and ended. */
export const controlVariants = [
  variant('control-uri-query', CONTROL_URIS, 'The control URI names its stream in the query', tokenInQuery),
  variant(
    'relative-control-uri',
    CONTROL_URIS,
    'The control URI is relative to that of the stream',
    onControlUri((uri) => uri.replace(/^https?:\/\/[^/]+/, '..')),
  ),
  waiving(
    [...CONTROL, 'rfc8895/5.3/control-offered'],
    variant(
      'no-stream-control',
      ['rfc8895/5.3/control-first', 'rfc8895/6.2/opens', 'rfc8895/6.4/full-replacement'],
      'Stream control is not announced, and "control-uri" is null',
      {
        ...onControlUri(() => null),
        ...onEntry('stream', (entry) => {
          entry.capabilities['support-stream-control'] = false;
        }),
      },
    ),
  ),
  variant(
    'no-started',
    CONTROL,
    '"started" is never sent',
    onControlMessage(({ started: _, ...rest }) => (entriesOf(rest).length > 0 ? [rest] : [])),
  ),
  variant(
    'started-in-first-event',
    ['rfc8895/5.3/control-first', 'rfc8895/5.3/control-format', 'rfc8895/5.3/control-uri-once', 'rfc8895/7.5/add'],
    '"started" shares the event with "control-uri"',
    startedInFirstEvent,
  ),
  variant(
    'stopped-one-by-one',
    ['rfc8895/6.7.1/stopped', ...CONTROL],
    'Each stopped substream has an event of its own',
    onControlMessage((message) => message.stopped?.map((id: string) => ({ ...message, stopped: [id] })) ?? [message]),
  ),
  variant(
    'stopped-again',
    'rfc8895/7.6/remove-twice',
    'Removing an ID a second time gets a second "stopped"',
    secondStopped,
  ),
  variant(
    'control-202',
    ['rfc8895/7.6/success-status', 'rfc8895/7.5/all-or-nothing', 'rfc8895/7.6/closed-404', ...CONTROL],
    `Control requests get 202, and show on the stream ${LAG_MS} ms later`,
    (core) => ({
      ...controlStatus(204, 202),
      control(next, stream, change) {
        holdOutput(core, stream, LAG_MS);
        next(stream, change);
      },
    }),
  ),
  changeVariant(
    'data-before-stopped',
    ['rfc8895/6.7.1/silent-after-stopped', ...CONTROL],
    `A removed substream gets updates for ${LAG_MS} ms after the 202`,
    lateRemoval,
  ),
  variant(
    'value-as-string',
    [
      'rfc8895/7.6/unknown-remove-details',
      'rfc8895/7.6/reused-id-details',
      'rfc8895/7.6/add-with-empty-remove-details',
    ],
    'The "value" of an error in stream control is a string',
    onError(['control'], (meta, { details: { ids } }) => {
      if (ids) meta.value = ids.length === 1 ? ids[0] : JSON.stringify(ids);
    }),
  ),
  variant(
    'other-stream-codes',
    ['rfc8895/6.6/malformed', 'rfc8895/6.6/missing-add', 'rfc8895/6.6/bad-resource', 'rfc8895/7.6/bad-add'],
    'A mistyped "add" counts as missing, and a mistyped "resource-id" as a wrong value',
    {
      readAdd: (next, ...args) => rethrowing(() => next(...args), otherCode),
    },
  ),
  variant(
    'absent-input-as-syntax',
    ['rfc8895/6.6/bad-input', 'rfc8895/7.6/bad-add'],
    'A missing "input" gets E_SYNTAX, as an empty body does',
    absentInputAsSyntax,
  ),
  variant(
    'last-bad-substream',
    ['rfc8895/6.6/one-bad-resource', 'rfc8895/6.6/one-bad-input'],
    'Of several bad substreams, the last is reported',
    {
      readAdd(next, service, input: Loose, client) {
        const entries = isObject(input?.add) ? entriesOf(input.add) : [];
        const last = entries
          .map(([id, entry]) => errorOf(() => next(service, { add: { [id]: entry } }, client)))
          .findLast(Boolean);
        if (last) throw last;
        return next(service, input, client);
      },
    },
  ),
  changeVariant(
    'two-streams-503',
    ['rfc8895/10.1/limit-status', 'rfc8895/7.1/unique-uri', 'rfc8895/7.1/streams-independent', CURRENT],
    'A third stream at once gets 503',
    atMostTwoStreams(() => reply(503)),
  ),
  waiving(
    'rfc8895/10.1/limit-status',
    variant(
      'two-streams-307',
      ['rfc8895/7.1/unique-uri', 'rfc8895/7.1/streams-independent', ...CONTROL],
      'A third stream at once gets a 307 to a URI that serves it',
      atMostTwoStreams(({ url }) =>
        url.searchParams.has('overflow')
          ? undefined
          : withHeaders(reply(307), { location: `${url.pathname}?overflow=1` }),
      ),
    ),
  ),
  through(
    'cost-filter',
    changeVariant(
      'four-substreams-400',
      ['rfc8895/6.4/full-replacement', ...CONTROL, CURRENT],
      `More than ${MOST_SUBSTREAMS} substreams over the life of a stream get 400`,
      limitingSubstreams(() => new AltoError('E_INVALID_FIELD_VALUE', { field: 'add' })),
    ),
  ),
  variant(
    'four-substreams-503',
    ['rfc8895/6.4/full-replacement', 'rfc8895/6.7.1/dependency-order', ...CONTROL],
    `More than ${MOST_SUBSTREAMS} substreams over the life of a stream get 503`,
    limitingSubstreams(() => new Refusal(reply(503))),
  ),
  variant(
    'stops-unprompted',
    [...EVENTS, ...CONTROL, ...CONTROL_URIS],
    'Every ninth stream has a substream stopped unasked',
    unprompted(stopLastSubstream),
  ),
  variant(
    'closes-unprompted',
    [...EVENTS, ...CONTROL, ...CONTROL_URIS],
    'Every ninth stream ends unasked',
    unprompted((core, stream) => core.seams.close(stream)),
  ),
  variant(
    'locks-out',
    ['rfc8895/7.6/status', 'rfc8895/7.6/bad-add', 'rfc8895/7.5/remove'],
    `After ${MOST_FAILED_REQUESTS} failed control requests, every further one gets 403`,
    lockingOut,
  ),
  variant(
    'slow-to-notice',
    [...CONTROL_URIS, 'rfc8895/7.1/streams-independent'],
    'The control URI of a dropped stream goes on working',
    slowToNotice,
  ),
];
