import type { Content, Reading, Recorder, RequirementId } from '../../../harness/index.ts';
import { Blocked, member, pointer, show } from '../../../harness/index.ts';
import type { Cell, CostArrays, CostForm, CostSeries, CostType, Meta } from '../../rfc7285/index.ts';
import { isBaseMode, isCosts, nameOf, readSeries, UNREADABLE } from '../../rfc7285/index.ts';
import { judgeTypes, placesIn, requestIn } from '../../rfc8189/index.ts';
import { calendarOf } from '../resources/calendars.ts';
import {
  ATTRIBUTE_RULES,
  RESPONSE_MEMBER,
  type ResponseAttributes,
  readAttributesAlone,
  readResponseAttributes,
  SAME_AS_IRD,
} from './attributes.ts';
import { intervalStartingAt, type Timing } from './time.ts';

export const CALENDARS = 'rfc8896/5.1.2/calendars';
export const SINGLE = 'rfc8896/5.1.2/single-when-false';
export const NO_CALENDAR = 'rfc8896/5.1.1/no-calendar';
export const NO_STRAY = 'rfc8896/5.1.2/no-stray-attributes';
const LENGTH = 'rfc8896/3.3/length';
const NO_NULL = 'rfc8896/3.3.1/no-null-slots';
export const FORMAT_RULES: RequirementId[] = [LENGTH, NO_NULL, ...ATTRIBUTE_RULES];

/** The costs of one type: a series for each interval, or the one series of its single costs. */
export interface Place {
  type: CostType;
  isCalendar: boolean;
  series: CostSeries[];
  /** Undefined if the answer does not tell, or its intervals have no length. */
  timing?: Timing;
  attributes?: ResponseAttributes;
  loss?: Blocked;
}

interface CalendarArrays extends CostArrays {
  places: Place[];
}

export function placesOf(content: Content | undefined): Place[] {
  return (isCosts(content) && (content.arrays as CalendarArrays | undefined)?.places) || [];
}

/** Instants are told apart to the millisecond, and only as far as a date can name them. */
function timingOf(
  { startMs, seconds, rounds }: Partial<ResponseAttributes> = {},
  intervals: number,
): Timing | undefined {
  if (startMs === undefined || rounds === undefined || !seconds || seconds < 0.01 || seconds * intervals > 1e12)
    return undefined;
  return { startMs, intervalMs: 1000 * seconds, intervals, rounds };
}

function stepTo(interval: number, timing?: Timing): string {
  return timing ? new Date(timing.startMs + interval * timing.intervalMs).toISOString() : `interval ${interval}`;
}

/** Two calendars can start at different times, so an interval is found by the instant at which it begins. */
export function seriesAt({ type, series, timing }: Place, step = ''): CostSeries | undefined {
  // Ranks can run within an interval or across them.
  if (type.mode === 'ordinal') return undefined;
  if (!timing || step.startsWith('interval')) return series.find(({ key }) => key.at(-1) === step);
  return series[intervalStartingAt(timing, Date.parse(step)) ?? -1];
}

/** A cost in the mode "array" is an array itself. */
export function looksLikeCalendar(value: unknown, { mode }: CostType): boolean {
  return Array.isArray(value) && (mode !== 'array' || value.some(Array.isArray));
}

interface PlaceReading extends Reading {
  type: CostType;
  /** Leads from a pair to the place. */
  key: string[];
}

function readSingle(cells: Cell[], rule: RequirementId, reading: PlaceReading): Place {
  const { type, key, recorder } = reading;
  let loss: Blocked | undefined;
  const singles = cells.map((cell) => {
    if (!Array.isArray(cell.value) || !isBaseMode(type.mode)) return cell;
    const message = `${pointer(cell.path)} is an array, although ${nameOf(type)} ${rule === SINGLE ? 'was not asked for as a' : 'has no'} calendar`;
    loss = recorder.fatal(rule, () => ({
      message,
      expected: 'a single cost',
      actual: show(cell.value),
      path: pointer(cell.path),
    }));
    return { ...cell, value: UNREADABLE };
  });
  return { type, isCalendar: false, series: [readSeries(singles, type, key, reading)], loss };
}

/** Gives the failure if the value is no calendar of that length. */
function judgeCalendar({ value, path }: Cell, length: number, recorder: Recorder): Blocked | undefined {
  if (Array.isArray(value) && value.length === length) return undefined;
  return recorder.fatal(Array.isArray(value) ? LENGTH : CALENDARS, () => ({
    message: `${pointer(path)} is ${Array.isArray(value) ? `a calendar of length ${value.length}` : 'no array, although a calendar was asked for'}`,
    expected: `an array of length ${length}`,
    actual: show(value),
    path: pointer(path),
  }));
}

function intervalOf(cell: Cell, interval: number, recorder: Recorder): Cell {
  const path = [...cell.path, interval];
  const value = Array.isArray(cell.value) ? cell.value[interval] : UNREADABLE;
  if (value === null)
    recorder.fail(NO_NULL, () => ({ message: `${pointer(path)} is null`, expected: 'a cost', path: pointer(path) }));
  return { ...cell, path, value: value ?? UNREADABLE };
}

function readCalendar(cells: Cell[], attributes: ResponseAttributes | undefined, reading: PlaceReading): Place {
  const { type, key, recorder, resource } = reading;
  const announced = resource ? calendarOf(resource, type)?.intervals : attributes?.intervals;
  const firstLength = cells.map(({ value }) => value).find(Array.isArray)?.length;
  // An answer that agrees with itself, and not with the IRD, has one fault.
  const length = (attributes?.intervals === firstLength ? firstLength : announced) ?? announced ?? firstLength ?? 1;
  let loss: Blocked | undefined;
  const calendars = cells.map((cell) => {
    const failure = cell.value === UNREADABLE ? undefined : judgeCalendar(cell, length, recorder);
    loss ??= failure;
    return failure ? { ...cell, value: UNREADABLE } : cell;
  });
  const anyRead = calendars.some(({ value }) => value !== UNREADABLE);
  if (anyRead) recorder.pass(NO_NULL);
  if (anyRead && length === announced) recorder.pass(LENGTH);
  if (announced !== undefined && length !== announced) recorder.contradict(LENGTH, SAME_AS_IRD);
  const timing = timingOf(attributes, length);
  const series = Array.from({ length: anyRead ? length : 1 }, (_, interval) =>
    readSeries(
      calendars.map((cell) => intervalOf(cell, interval, recorder)),
      type,
      [...key, stepTo(interval, timing)],
      reading,
    ),
  );
  return { type, isCalendar: true, series, timing, attributes, loss };
}

/** What "meta" says about each of the types that should come as calendars. `places` are their cells. */
function attributesFor(
  types: CostType[],
  places: Cell[][],
  meta: Meta,
  { resource, recorder }: Reading,
): (ResponseAttributes | undefined)[] {
  const given = meta.optional(RESPONSE_MEMBER);
  const lengths = places.map((cells) => cells.map(({ value }) => value).find(Array.isArray)?.length);
  // A server that gives no calendars has one fault, and not a second one for leaving them undescribed.
  // An answer with no pairs, or the part of a copy that a patch has touched, does not show which server it is.
  const ignored = given === undefined && lengths.every((length) => length === undefined);
  if (given instanceof Blocked || ignored || types.length === 0) return [];
  if (resource) return readResponseAttributes(given, types, resource, recorder);
  return readAttributesAlone(given, lengths, recorder);
}

export function judgeNoAttributes(given: unknown, recorder: Recorder): void {
  recorder.that(NO_STRAY, given === undefined, {
    message: `an answer with no calendar has "${RESPONSE_MEMBER}"`,
    expected: 'no such member',
    path: pointer(['meta', RESPONSE_MEMBER]),
  });
}

export function calendarForm(reading: Reading): CostForm | undefined {
  const { input, resource, recorder } = reading;
  const flags = member(input, 'calendared');
  if (!Array.isArray(flags)) return undefined;
  const { returned, multi } = requestIn(input);
  // With no entry, only the costs show whether a type has a calendar.
  const hasCalendar = (type: CostType, cells: Cell[] = []): boolean =>
    resource ? calendarOf(resource, type) !== undefined : cells.some(({ value }) => looksLikeCalendar(value, type));
  return {
    judgeTypes: multi ? (meta) => judgeTypes(meta, returned, recorder) : undefined,
    read(cells, meta): CalendarArrays {
      const split = multi ? placesIn(cells, returned.length, recorder) : { places: [cells] };
      const isCalendar = returned.map((type, at) => flags[at] === true && hasCalendar(type, split.places[at]));
      const wanted = returned.filter((_, at) => isCalendar[at]);
      const attributes = attributesFor(
        wanted,
        split.places.filter((_, at) => isCalendar[at]),
        meta,
        reading,
      );
      const places = returned.map((type, at) => {
        const own = { ...reading, type, key: multi ? [`${at}`] : [] };
        const held = split.places[at] as Cell[];
        if (isCalendar[at]) return readCalendar(held, attributes[wanted.indexOf(type)], own);
        return readSingle(held, flags[at] ? NO_CALENDAR : SINGLE, own);
      });
      const loss = split.loss ?? places.find((place) => place.loss)?.loss;
      const stray = meta.optional(RESPONSE_MEMBER);
      const hasNone = resource ? wanted.length === 0 : !flags.includes(true);
      if (hasNone && !loss && !(stray instanceof Blocked)) judgeNoAttributes(stray, recorder);
      const find = (key: string[]): CostSeries | undefined => {
        const [at, step] = multi ? key : ['0', ...key];
        const place = places[Number(at)];
        return place?.isCalendar ? seriesAt(place, step) : place?.series[0];
      };
      return { places, series: places.flatMap(({ series }) => series), find, loss };
    },
  };
}
