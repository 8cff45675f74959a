import { fault } from '../../core/fault.ts';
import { reply, withHeaders } from '../../core/messages.ts';
import type { Twist } from '../../core/seams.ts';
import { controlStatus } from '../edits/streams.ts';
import { controlEvent } from '../services/sse.ts';
import { CONTROL_PATH, newToken, type Stream, streamsOf } from '../services/stream.ts';

/** A URI is shared by two streams at most, and so is never issued after its stream has closed. */
const sharedByTwins: Twist = (core) => {
  const paired = new Set<string>();
  return {
    token(next, request) {
      const twin = [...streamsOf(core)].findLast(
        ({ token, service, request: { body } }) =>
          !paired.has(token) && service === request.resource && body.equals(request.body),
      );
      if (!twin) return next(request);
      paired.add(twin.token);
      return twin.token;
    },
  };
};

const needsCookie: Twist = () => {
  const cookie = `alto-client=${newToken()}`;
  return {
    serve(next, request) {
      if (request.role === 'control' && !request.headers.cookie?.includes(cookie)) return reply(404);
      const sent = next(request);
      return sent.stream ? withHeaders(sent, { 'set-cookie': `${cookie}; Path=/` }) : sent;
    },
  };
};

/** While a client may still ask a closed URI for its 404, reissuing it would let that client steer another's stream. */
const recycled: Twist = (core) => {
  const free: string[] = [];
  const resting = new Set<string>();
  return {
    close(next, stream) {
      if (streamsOf(core).has(stream)) {
        if (stream.active.size > 0) free.push(stream.token);
        else resting.add(stream.token);
      }
      next(stream);
    },
    serve(next, request) {
      const token = request.url.pathname.slice(CONTROL_PATH.length);
      if (request.role === 'control' && resting.delete(token)) free.push(token);
      return next(request);
    },
    token(next, request) {
      const last = streamsOf(core).size === 0 ? [...resting].at(-1) : undefined;
      return last !== undefined && resting.delete(last) ? last : (free.pop() ?? next(request));
    },
  };
};

const closingTogether: Twist = (core) => {
  const subjects = new WeakMap<Stream, string>();
  return {
    sync(next, stream) {
      const ids = new Set([stream.service.id, ...[...stream.active.values()].map(({ resource }) => resource.id)]);
      if (!subjects.has(stream)) subjects.set(stream, [...ids].join());
      next(stream);
    },
    close(next, stream) {
      const wasOpen = streamsOf(core).has(stream);
      next(stream);
      for (const other of wasOpen ? streamsOf(core) : []) {
        if (subjects.get(other) !== subjects.get(stream) || other.active.size === 0) continue;
        core.seams.emit(other, controlEvent({ stopped: [...other.active.keys()], description: 'Unsubscribed.' }));
        next(other);
      }
    },
  };
};

/** Which stream a control URI stands for: RFC 8895, section 7.1, and the 404 of 7.6. */
export const controlUriFaults = [
  fault(
    'shared-control-uri',
    'rfc8895/7.1/unique-uri',
    'Two open streams with the same request get one control URI, which controls the newer',
    sharedByTwins,
  ),
  fault(
    'control-needs-cookie',
    'rfc8895/7.1/uri-suffices',
    'Stream control needs a cookie that the stream set',
    needsCookie,
  ),
  fault(
    'control-uri-recycled',
    'rfc8895/7.1/uri-not-reused',
    'New streams get the control URIs of closed ones',
    recycled,
  ),
  fault(
    'streams-close-together',
    'rfc8895/7.1/streams-independent',
    'Closing or dropping a stream closes the others that were opened for the same resources',
    closingTogether,
  ),
  fault('counted-control-uris', 'rfc8895/7.1/hard-to-guess', 'Control URIs end in a counter', () => {
    let count = 0;
    return { token: () => `${++count}` };
  }),
  fault('clock-control-uris', 'rfc8895/7.1/hard-to-guess', 'Control URIs end in a clock and a counter', () => {
    let count = 0;
    return { token: () => `${process.hrtime.bigint().toString(36)}-${(++count).toString(36)}` };
  }),
  fault(
    'closed-410',
    'rfc8895/7.6/closed-404',
    'The control URI of a closed stream answers 410',
    controlStatus(404, 410),
  ),
];
