import { fault } from '../../core/fault.ts';
import type { Twist } from '../../core/seams.ts';
import { onAttributes, onCalendars, onStart, RESPONSE_MEMBER } from '../edits/index.ts';

const DAY_MS = 86_400_000;
const shifted = (days: number): Twist => onStart((start) => new Date(start.getTime() + days * DAY_MS));

/** When a calendar starts, and how long it lasts. */
export const timeFaults = [
  fault(
    'iso-start-time',
    'rfc8896/5/start-time',
    'The start time is in ISO 8601',
    onStart((start) => start.toISOString()),
  ),
  fault(
    'start-time-in-utc',
    'rfc8896/5/start-time',
    'The start time ends in "UTC"',
    onStart((start) => start.toUTCString().replace('GMT', 'UTC')),
  ),
  fault(
    'wrong-weekday',
    'rfc8896/5/weekday',
    'The start time names the wrong day of the week',
    onStart((start) => (start.getUTCDay() === 1 ? 'Tue' : 'Mon') + start.toUTCString().slice(3)),
  ),
  fault(
    'repeated-zero',
    'rfc8896/5.1.2/repeated',
    '"repeated" is 0',
    onAttributes((attributes) => Object.assign(attributes, { repeated: 0 })),
  ),
  fault('calendar-starts-tomorrow', 'rfc8896/5.1.2/has-started', 'Calendars start a day later', shifted(1)),
  fault('calendar-long-over', 'rfc8896/5.1.2/not-over', 'Calendars started a month ago', shifted(-30)),
  fault(
    'old-calendars-in-arrays',
    'rfc8896/5.1.2/not-over',
    'In a multi-cost answer, calendars started a month ago',
    onCalendars(({ meta }, { multiCost }) => {
      for (const attributes of multiCost?.asArrays ? meta[RESPONSE_MEMBER] : [])
        attributes['calendar-start-time'] = new Date(
          Date.parse(attributes['calendar-start-time']) - 30 * DAY_MS,
        ).toUTCString();
    }),
  ),
];
