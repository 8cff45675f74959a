// The calendars that an entry announces, as far as they can be read.
import type { Resource } from '../../../harness/index.ts';
import { asStrings, Blocked, member } from '../../../harness/index.ts';
import {
  type CostType,
  contextsOf,
  costTypeFailure,
  costTypeNamesOf,
  costTypesIn,
  costTypesOf,
  sameCostType,
} from '../../rfc7285/index.ts';
import { withoutRepeats } from '../../rfc8189/index.ts';

export const ATTRIBUTES = 'calendar-attributes';

/** What an object of the IRD or of an answer says. A member that cannot be read is undefined. */
export interface Attributes {
  names: string[];
  seconds?: number;
  intervals?: number;
}

export function attributesIn(object: unknown): Attributes {
  const seconds = member(object, 'time-interval-size');
  const intervals = member(object, 'number-of-intervals');
  return {
    names: asStrings(member(object, 'cost-type-names')),
    seconds: typeof seconds === 'number' && seconds >= 0 ? seconds : undefined,
    intervals: isCount(intervals) ? intervals : undefined,
  };
}

export function isCount(value: unknown): value is number {
  return Number.isInteger(value) && Number(value) >= 1;
}

/** As it was written, in "capabilities" or in the entry itself. */
export function givenAttributes(resource: Resource): unknown {
  return resource.capability(ATTRIBUTES) ?? member(resource.entry, ATTRIBUTES);
}

export function announcedBy(resource: Resource): Attributes[] {
  return [givenAttributes(resource) ?? []].flat().map(attributesIn);
}

export function namesType({ names }: Attributes, type: CostType, { directory }: Resource): boolean {
  return names.some((name) => {
    const named = costTypesIn(directory).get(name);
    return named && sameCostType(named, type);
  });
}

/** Where two objects name the type and disagree, we do not know which the server means. */
export function calendarOf(resource: Resource, type: CostType): Attributes | undefined {
  const [first, ...rest] = announcedBy(resource).filter((each) => namesType(each, type, resource));
  const agree = rest.every(({ seconds, intervals }) => seconds === first?.seconds && intervals === first?.intervals);
  return first && !agree ? { names: first.names } : first;
}

/** Whether a type has a calendar in only some of its contexts, so that a request for one can get either answer. */
export function hasCalendarInPart(resource: Resource, type: CostType): boolean {
  if (!calendarOf(resource, type) || contextsOf(resource, type).length < 2) return false;
  const calendared = announcedBy(resource).flatMap(({ names }) => names);
  return namesType({ names: costTypeNamesOf(resource).filter((name) => !calendared.includes(name)) }, type, resource);
}

/** The types for which a request is sure to get a calendar. */
export function calendarTypesOf(resource: Resource): CostType[] {
  return withoutRepeats(costTypesOf(resource)).filter(
    (type) => calendarOf(resource, type) && !hasCalendarInPart(resource, type),
  );
}

/** The failure that may hide a calendar of the resource, if there is one. */
export function calendarFailure(resource: Resource): Blocked | undefined {
  const announced = announcedBy(resource);
  const unnamed =
    announced.some(({ names }) => names.length === 0) ||
    (announced.length === 0 && givenAttributes(resource) !== undefined);
  const foreign = announced.some(({ names }) => names.some((name) => !costTypeNamesOf(resource).includes(name)));
  const rule = unnamed ? 'rfc8896/4.1/attributes' : 'rfc8896/4.1/own-names';
  return costTypeFailure(resource) ?? (unnamed || foreign ? new Blocked(rule, resource.id) : undefined);
}
