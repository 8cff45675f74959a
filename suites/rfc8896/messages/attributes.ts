// Judges the objects that describe calendars, in an IRD and in an answer.
import type { Expect, Flaw, Path, Recorder, RequirementId, Resource } from '../../../harness/index.ts';
import { isObject, member, misshapen, pointer, show, stringsIn } from '../../../harness/index.ts';
import { type CostType, nameOf } from '../../rfc7285/index.ts';
import { type Attributes, announcedBy, attributesIn, calendarOf, isCount, namesType } from '../resources/calendars.ts';
import { parseFixdate } from './time.ts';

export const RESPONSE_MEMBER = 'calendar-response-attributes';
export const DESCRIBED = 'rfc8896/5.1.2/response-attributes';
export const SAME_AS_IRD = 'rfc8896/5.1.2/same-as-ird';
const NAMES = 'rfc8896/5.1.2/names';
const START = 'rfc8896/5/start-time';
const WEEKDAY = 'rfc8896/5/weekday';
const REPEATED = 'rfc8896/5.1.2/repeated';
export const ATTRIBUTE_RULES: RequirementId[] = [DESCRIBED, SAME_AS_IRD, NAMES, START, WEEKDAY, REPEATED];

const NAMES_NONE = 'the answer has calendars of several types, and an object names none';

function wrongMember(object: unknown, path: Path, name: string, expected: string): Flaw {
  const value = member(object, name);
  if (typeof value !== 'number') return misshapen([...path, name], value, expected, object);
  return { message: `"${name}" is ${value}`, expected, actual: show(value), path: pointer([...path, name]) };
}

/** Gives the objects of the list, also if one stands there alone. */
export function judgeList(
  given: unknown,
  path: Path,
  expect: Expect,
  needsNames: boolean,
): { object: unknown; path: Path }[] {
  const isList = Array.isArray(given) && given.length > 0;
  expect.that(isList, () => misshapen(path, given, 'an array of at least one object'));
  const objects = Array.isArray(given) ? given : [given].filter(isObject);
  return objects.flatMap((object, at) => {
    const own = isList ? [...path, at] : path;
    if (!expect.that(isObject(object), () => misshapen(own, object, 'an object'))) return [];
    const { seconds, intervals } = attributesIn(object);
    const names = member(object, 'cost-type-names');
    const isNamed = Array.isArray(names) && names.length > 0 && stringsIn(names).length === names.length;
    expect.that(isNamed || (names === undefined && !needsNames), () =>
      wrongMember(object, own, 'cost-type-names', 'an array of at least one name'),
    );
    expect.that(seconds !== undefined, () =>
      wrongMember(object, own, 'time-interval-size', 'a number of seconds, zero or more'),
    );
    expect.that(intervals !== undefined, () =>
      wrongMember(object, own, 'number-of-intervals', 'a whole number, from 1'),
    );
    return [{ object, path: own }];
  });
}

/** What an answer says about one or more of its calendars. */
export interface ResponseAttributes extends Attributes {
  startMs?: number;
  rounds?: number;
  path: Path;
}

function readStart(object: unknown, path: Path, recorder: Recorder): number | undefined {
  const text = member(object, 'calendar-start-time');
  const expected = 'a date such as "Tue, 01 Jul 2025 13:00:00 GMT"';
  if (text === undefined)
    return void recorder.fail(DESCRIBED, wrongMember(object, path, 'calendar-start-time', expected));
  const date = typeof text === 'string' ? parseFixdate(text) : undefined;
  const details = { actual: show(text), path: pointer([...path, 'calendar-start-time']) };
  recorder.that(START, date !== undefined, {
    message: `the start time ${show(text)} is no IMF-fixdate`,
    expected,
    ...details,
  });
  if (date) {
    const message = `the start time ${show(text)} falls on a ${date.weekday}`;
    recorder.that(WEEKDAY, date.named === date.weekday, { message, expected: date.weekday, ...details });
    return date.ms;
  }
  // Another form that names its time zone still says when the calendar starts.
  return (typeof text === 'string' && /(GMT|UTC|Z)$/.test(text) && Date.parse(text)) || undefined;
}

function readRounds(object: unknown, path: Path, recorder: Recorder): number | undefined {
  const repeated = member(object, 'repeated');
  if (repeated === undefined) return 1;
  recorder.that(REPEATED, isCount(repeated), () => wrongMember(object, path, 'repeated', 'a whole number, from 1'));
  return isCount(repeated) ? repeated : undefined;
}

function judgeNames(
  { names, path }: ResponseAttributes,
  needed: boolean,
  resource: Resource,
  recorder: Recorder,
): boolean {
  if (names.length === 0 && !needed) return true;
  const known = announcedBy(resource).flatMap((each) => each.names);
  const stranger = names.find((name) => !known.includes(name));
  return recorder.that(NAMES, names.length > 0 && stranger === undefined, () => ({
    message: stranger === undefined ? NAMES_NONE : `${show(stranger)} has no calendar in the IRD`,
    expected: `some of ${show(known, 300)}`,
    path: pointer([...path, 'cost-type-names']),
  }));
}

function judgeAgainstIrd(given: ResponseAttributes, announced: Attributes, type: CostType, recorder: Recorder): void {
  const members = [
    { name: 'time-interval-size', actual: given.seconds, expected: announced.seconds },
    { name: 'number-of-intervals', actual: given.intervals, expected: announced.intervals },
  ];
  for (const { name, actual, expected } of members) {
    if (actual === undefined || expected === undefined) continue;
    recorder.that(SAME_AS_IRD, actual === expected, {
      message: `"${name}" of ${nameOf(type)} is ${actual} in the answer, and ${expected} in the IRD`,
      expected: show(expected),
      actual: show(actual),
      path: pointer([...given.path, name]),
    });
  }
}

function readObjects(given: unknown, recorder: Recorder): ResponseAttributes[] {
  return judgeList(given, ['meta', RESPONSE_MEMBER], recorder.rule(DESCRIBED), false).map(({ object, path }) => ({
    ...attributesIn(object),
    startMs: readStart(object, path, recorder),
    rounds: readRounds(object, path, recorder),
    path,
  }));
}

/** With no IRD the names say nothing, so each calendar gets the object that has its length. */
export function readAttributesAlone(
  given: unknown,
  lengths: (number | undefined)[],
  recorder: Recorder,
): (ResponseAttributes | undefined)[] {
  const objects = readObjects(given, recorder);
  for (const { names, path } of lengths.length > 1 ? objects : [])
    recorder.that(NAMES, names.length > 0, { message: NAMES_NONE, path: pointer([...path, 'cost-type-names']) });
  return lengths.map((length) => objects.find(({ intervals }) => intervals === length) ?? objects[0]);
}

/** Gives, for each of the types that come as calendars, the object that describes it. */
export function readResponseAttributes(
  given: unknown,
  types: CostType[],
  resource: Resource,
  recorder: Recorder,
): (ResponseAttributes | undefined)[] {
  const objects = readObjects(given, recorder);
  const nameless = objects.filter(
    (each) => !judgeNames(each, types.length > 1, resource, recorder) || each.names.length === 0,
  );
  return types.map((type) => {
    const announced = calendarOf(resource, type) as Attributes;
    const alike = nameless.filter(
      ({ seconds, intervals }) => seconds === announced.seconds && intervals === announced.intervals,
    );
    const own =
      objects.find((each) => namesType(each, type, resource)) ??
      (types.length === 1 ? (alike[0] ?? nameless[0]) : undefined);
    if (own) judgeAgainstIrd(own, announced, type, recorder);
    else if (objects.length > 0 && nameless.length === 0) {
      const path = pointer(['meta', RESPONSE_MEMBER]);
      recorder.fail(DESCRIBED, {
        message: `no object describes the calendar of ${nameOf(type)}`,
        expected: `an object that names one of ${show(announced.names)}`,
        path,
      });
    }
    return own ?? (alike.length === 1 ? alike[0] : undefined);
  });
}
