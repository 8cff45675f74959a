import { changeFault, fault } from '../../core/fault.ts';
import type { Twist } from '../../core/seams.ts';
import { through } from '../../core/through.ts';
import { Version } from '../../core/versions.ts';
import { copy, costsIn, entriesOf, type Loose } from '../../edits/index.ts';
import { runningOutOnStreams } from '../edits/short-calendars.ts';
import { hasCalendar } from '../services/steps.ts';

/** A substream learns of a new present cost, and keeps the forecast that it first had. */
const staleForecast: Twist = () => {
  const first = new WeakMap<object, Loose>();
  return {
    view(next, substream, snapshot) {
      const version = next(substream, snapshot);
      if (!hasCalendar(substream.query)) return version;
      if (!first.has(substream)) first.set(substream, costsIn(version.message));
      const message = copy(version.message);
      const keep = (now: Loose, before: Loose): unknown =>
        Array.isArray(now) && Array.isArray(before) ? [now[0], ...before.slice(1)] : now;
      for (const [src, row] of entriesOf(costsIn(message))) {
        for (const [dst, value] of entriesOf(row)) {
          const before = first.get(substream)[src]?.[dst];
          row[dst] = substream.query.multiCost
            ? value.map((each: Loose, at: number) => keep(each, before?.[at]))
            : keep(value, before);
        }
      }
      return new Version(substream.resource, message, snapshot);
    },
  };
};

/** Calendars on update streams. */
export const streamFaults = [
  fault(
    'streamed-calendar-runs-out',
    'rfc8896/5.1.2/not-over',
    'Calendars last a few seconds, and are renewed in fresh answers only',
    runningOutOnStreams(() => true),
  ),
  fault(
    'streamed-list-runs-out',
    'rfc8896/5.1.2/not-over',
    'Calendars last a few seconds, and are not renewed on a substream with multi-cost',
    runningOutOnStreams((query) => query.multiCost?.asArrays === true),
  ),
  through(
    'cost-filter',
    changeFault(
      'stale-forecast',
      'rfc8895/6.7.2/copy-current',
      'A stream updates only the first value of a calendar',
      staleForecast,
    ),
  ),
];
