import type { Context } from '../../../harness/index.ts';
import { check, eachOf, NotExercised, narrowed } from '../../../harness/index.ts';
import type { CostQuery, CostType } from '../../rfc7285/index.ts';
import {
  ERROR_RULES,
  eachAlone,
  eachCostQuery,
  endpointCost,
  expectError,
  expectRefused,
  ignoringRefusal,
  mistyped,
  optional,
  WRONG_TYPE,
} from '../../rfc7285/index.ts';
import {
  boundAt,
  inputOf,
  isTestable,
  type Material,
  materialOf,
  maxTypesOf,
  requestIn,
  takesTests,
} from '../../rfc8189/index.ts';
import { CALENDARS, FORMAT_RULES, NO_CALENDAR, NO_STRAY, SINGLE } from '../messages/answers.ts';
import { calendarFailure, calendarOf, calendarTypesOf, givenAttributes } from '../resources/calendars.ts';
import { offersCalendars } from './entries.ts';
import {
  type CalendarRequest,
  IGNORES_CONSTRAINTS,
  judgeCalendars,
  PLAIN_CONSTRAINTS,
  SAME_CALENDAR,
  UNFILTERED,
} from './probe.ts';
import { asCalendar, assertServed, eachWithCalendars, NONE, plainInput } from './subjects.ts';

/** The types that have a calendar come first, and `first` is one of them. */
async function calendarMaterial(resource: CostQuery, context: Context): Promise<Material & { first: CostType }> {
  await plainInput(resource, context);
  const material = await materialOf(resource, context);
  const calendared = material.types.filter((type) => calendarOf(resource, type));
  const [first] = calendared;
  if (!first) throw new NotExercised(`We cannot compare the costs of any calendar of ${resource.id}.`);
  return { ...material, types: [...new Set([...calendared, ...material.types])], first };
}

async function judgeEach(resource: CostQuery, requests: CalendarRequest[], context: Context): Promise<void> {
  for (const request of requests) await eachAlone(context, () => judgeCalendars(resource, request, context));
}

/** No interval of any calendar is likely to meet it. */
const UNMET = [[{ operator: 'gt', bound: 2 ** 40 } as const]];

export const flagChecks = [
  check(
    SINGLE,
    eachWithCalendars,
    {
      sends: 'A request with "calendared": [false] for a type that has a calendar.',
      expects: 'The same as without the member.',
      also: [NO_STRAY],
    },
    async (resource, context) => {
      const { first, rest } = await calendarMaterial(resource, context);
      await judgeCalendars(resource, { returned: [first], multi: false, flags: [false], rest }, context);
    },
  ),

  check(
    NO_CALENDAR,
    narrowed(eachCostQuery, NONE, (_, site) => offersCalendars(site)),
    {
      sends: 'A request with "calendared": [true] for a type that has none.',
      expects: 'The same as without the member.',
      also: [NO_STRAY],
    },
    async (resource, context) => {
      const failure = calendarFailure(resource);
      if (failure) throw failure;
      const { types, rest } = await materialOf(resource, context);
      const returned = types.filter((type) => !calendarOf(resource, type)).slice(0, 1);
      if (returned.length > 0) await judgeCalendars(resource, { returned, multi: false, flags: [true], rest }, context);
    },
  ),

  check(
    SAME_CALENDAR,
    narrowed(
      eachWithCalendars,
      'No resource offers calendars together with multi-cost.',
      (resource) => maxTypesOf(resource) > 0,
    ),
    {
      sends:
        'A list of one type as a calendar, and lists of two with true and false in each order, and with both true.',
      expects: 'In each place the calendar or the cost that its type alone gives.',
      also: [CALENDARS, SINGLE, NO_CALENDAR, ...FORMAT_RULES],
    },
    async (resource, context) => {
      const { types, first, rest } = await calendarMaterial(resource, context);
      const known = calendarFailure(resource) ? types.filter((type) => calendarOf(resource, type)) : types;
      const pair = known.slice(0, Math.min(2, maxTypesOf(resource)));
      const lists = [
        { returned: [first], flags: [true] },
        { returned: pair, flags: [true, false] },
        { returned: pair.toReversed(), flags: [false, true] },
        { returned: pair.toReversed(), flags: [true, true] },
      ].filter(({ returned, flags }) => returned.length === flags.length);
      await judgeEach(
        resource,
        lists.map((list) => ({ ...list, multi: true, rest })),
        context,
      );
    },
  ),

  check(
    PLAIN_CONSTRAINTS,
    narrowed(eachWithCalendars, 'No resource takes constraints and has calendars.', takesTests),
    { sends: 'Constraints, with "calendared": [false].', expects: 'Only the pairs that meet them.' },
    async (resource, context) => {
      const material = await calendarMaterial(resource, context);
      const type = material.types.find((each) => each.mode === 'numerical' && isTestable(resource, each));
      if (!type) throw new NotExercised(`${resource.id} takes no constraints on numerical costs.`);
      const request = { returned: [type], multi: false, flags: [false], rest: material.rest };
      const bound = boundAt(0.5, type, material);
      await judgeEach(
        resource,
        (['le', 'gt'] as const).map((operator) => ({ ...request, groups: [[{ operator, bound }]] })),
        context,
      );
    },
  ),

  check(
    IGNORES_CONSTRAINTS,
    narrowed(
      eachOf(endpointCost),
      'No endpoint cost resource has calendars.',
      (resource) => givenAttributes(resource) !== undefined,
    ),
    {
      sends: 'A request for a calendar, with a constraint that no cost meets.',
      expects: 'The same as without the constraint.',
    },
    async (resource, context) => {
      const { first, rest } = await calendarMaterial(resource, context);
      await judgeCalendars(resource, { returned: [first], multi: false, flags: [true], groups: UNMET, rest }, context);
    },
  ),

  check(
    UNFILTERED,
    narrowed(
      eachWithCalendars,
      'No filtered cost map has calendars, and no resource takes "or-constraints" with them.',
      (resource) => !resource.is(endpointCost) || (maxTypesOf(resource) > 0 && takesTests(resource)),
    ),
    {
      sends: 'A request for a calendar, with a test that no cost passes.',
      expects: 'A refusal, or the same as without the test.',
    },
    async (resource, context) => {
      const { first, rest } = await calendarMaterial(resource, context);
      const or = resource.is(endpointCost);
      await judgeCalendars(
        resource,
        { returned: [first], multi: false, flags: [true], groups: UNMET, or, rest },
        context,
      );
    },
  ),

  check(
    'rfc8896/5.1.1/flag-count',
    eachWithCalendars,
    {
      sends: 'After a valid request, one type with no flag and with two, and two types with one.',
      expects: 'A 4xx.',
      also: ERROR_RULES,
    },
    async (resource, context) => {
      const plain = await plainInput(resource, context);
      await assertServed(resource, plain, context);
      await expectRefused(context, resource, { ...plain, calendared: [] }, 'a request with no flag in "calendared"');
      await expectRefused(
        context,
        resource,
        { ...plain, calendared: [true, true] },
        'a request with one type and two flags',
      );
      const returned = calendarTypesOf(resource).slice(0, Math.min(2, maxTypesOf(resource)));
      const both = inputOf({ returned, multi: true, rest: requestIn(plain).rest });
      if (
        returned.length === 2 &&
        (await context.answers.ask(resource, { ...both, calendared: [true, true] }).catch(ignoringRefusal))
      )
        await expectRefused(context, resource, asCalendar(both), 'a request with two types and one flag');
    },
  ),

  check(
    WRONG_TYPE,
    eachWithCalendars,
    {
      sends: 'After a valid request for a calendar, one with a string as "calendared".',
      expects: 'A 4xx with E_INVALID_FIELD_TYPE.',
      also: ERROR_RULES,
    },
    async (resource, context) => {
      const plain = await plainInput(resource, context);
      await assertServed(resource, plain, context);
      await expectError(resource, plain, mistyped(optional('calendared', 'object'), 'text'), context);
    },
  ),
];
