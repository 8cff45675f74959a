import type { Head } from '../../../harness/index.ts';
import { headerValues } from '../../../harness/index.ts';

const WEEKDAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const FIXDATE = /^(?:Date: )?(\w{3}), (\d\d) (\w{3}) (\d{4}) ([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60) GMT$/;

/** Undefined unless the text is an IMF-fixdate. `weekday` is the one that it should name. */
export function parseFixdate(text: string): { ms: number; named: string; weekday: string } | undefined {
  const [, named = '', day, month = '', year, hour, minute, second] = FIXDATE.exec(text) ?? [];
  const date = new Date(0);
  date.setUTCFullYear(Number(year), MONTHS.indexOf(month), Number(day));
  if (!WEEKDAYS.includes(named) || !MONTHS.includes(month) || date.getUTCDate() !== Number(day)) return undefined;
  const ms = date.getTime() + 1000 * (3600 * Number(hour) + 60 * Number(minute) + Number(second));
  return { ms, named, weekday: WEEKDAYS[date.getUTCDay()] as string };
}

/** When the values of a calendar apply. */
export interface Timing {
  startMs: number;
  intervalMs: number;
  intervals: number;
  rounds: number;
}

export function endOf({ startMs, intervalMs, intervals, rounds }: Timing): number {
  return startMs + intervalMs * intervals * rounds;
}

/** The longest that a calendar can still last. One that may have started is taken to have, whatever our clock says. */
export function mostLeftMs(timing: Timing, { fromMs, toMs }: Span): number {
  return endOf(timing) - (timing.startMs <= toMs ? Math.max(fromMs, timing.startMs - ROUNDING_MS) : fromMs);
}

/** The interval that begins at this instant, if one does. */
export function intervalStartingAt(timing: Timing, ms: number): number | undefined {
  const { startMs, intervalMs, intervals, rounds } = timing;
  const count = Math.round((ms - startMs) / intervalMs);
  const linesUp = Math.abs(startMs + count * intervalMs - ms) < 1;
  return linesUp && count >= 0 && count < intervals * rounds ? count % intervals : undefined;
}

/** The server's time lay somewhere in here when it made an answer. */
export interface Span {
  fromMs: number;
  toMs: number;
}

/** Two times in whole seconds can be this far off. */
export const ROUNDING_MS = 2000;
const CLOCK_SKEW_MS = 300_000;

/** `elapsedMs` is how long the answer took. */
export function spanOf(headers: Head['headers'], elapsedMs: number, ourMs = Date.now()): Span {
  const dateMs = parseFixdate(headerValues(headers, 'date')[0]?.trim() ?? '')?.ms;
  const slackMs = elapsedMs + (dateMs === undefined ? CLOCK_SKEW_MS : ROUNDING_MS);
  return { fromMs: (dateMs ?? ourMs) - slackMs, toMs: (dateMs ?? ourMs) + slackMs };
}

/** Each interval that is current at some moment of the span. */
export function intervalsDuring({ startMs, intervalMs, intervals, rounds }: Timing, { fromMs, toMs }: Span): number[] {
  const first = Math.max(0, Math.floor((fromMs - startMs) / intervalMs));
  const last = Math.min(intervals * rounds - 1, Math.floor((toMs - startMs) / intervalMs));
  return Array.from(
    { length: Math.max(0, Math.min(intervals, last - first + 1)) },
    (_, at) => (first + at) % intervals,
  );
}
