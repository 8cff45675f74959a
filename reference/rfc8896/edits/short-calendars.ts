// Calendars that end within seconds, unless they are renewed.
import type { Core } from '../../core/core.ts';
import { withHeaders } from '../../core/messages.ts';
import type { Query } from '../../core/queries.ts';
import type { Twist, Wrappers } from '../../core/seams.ts';
import { Version } from '../../core/versions.ts';
import { copy, type Loose } from '../../edits/index.ts';
import { hasCalendar } from '../services/steps.ts';
import { onCalendars, RESPONSE_MEMBER, rescheduling } from './index.ts';

const SCHEDULE = { seconds: 0.125, intervals: 24 };
const ROUND_MS = 1000 * SCHEDULE.seconds * SCHEDULE.intervals;

function endAt(message: Loose, endMs: number): void {
  for (const attributes of message.meta[RESPONSE_MEMBER])
    attributes.repeated = Math.ceil((endMs - Date.parse(attributes['calendar-start-time'])) / ROUND_MS);
}

export function shortCalendars(core: Core): Wrappers {
  // The clock keeps step with the timers.
  const offsetMs = Date.now() - performance.now();
  const renew = (): void => {
    core.seams.publish({ ...core.snapshot });
    core.later(ROUND_MS, renew);
  };
  core.later(ROUND_MS, renew);
  return {
    ...rescheduling(SCHEDULE),
    ...onCalendars((message) => endAt(message, core.seams.now() + 2 * ROUND_MS)),
    now: () => offsetMs + performance.now(),
    serve: (next, request) => withHeaders(next(request), { date: new Date(core.seams.now()).toUTCString() }),
  };
}

export function runningOutOnStreams(isForgotten: (query: Query) => boolean): Twist {
  const ends = new WeakMap<object, number>();
  return (core) => ({
    ...shortCalendars(core),
    view(next, substream, snapshot) {
      const version = next(substream, snapshot);
      if (!hasCalendar(substream.query) || !isForgotten(substream.query)) return version;
      const endMs = ends.get(substream) ?? core.seams.now() + ROUND_MS;
      ends.set(substream, endMs);
      const message = copy(version.message);
      endAt(message, endMs);
      return new Version(substream.resource, message, snapshot);
    },
  });
}
