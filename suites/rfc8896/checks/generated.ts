import type { Arbitrary } from 'fast-check';
import { heldInCase } from '../../../harness/index.ts';
import type { CostType } from '../../rfc7285/index.ts';
import { costRequests, generatedCosts, inputOf, requestIn } from '../../rfc8189/index.ts';
import { CALENDARS, FORMAT_RULES, NO_CALENDAR, SINGLE } from '../messages/answers.ts';
import { calendarFailure, calendarOf } from '../resources/calendars.ts';
import {
  calendarsIn,
  IGNORES_CONSTRAINTS,
  judgeCalendars,
  PLAIN_CONSTRAINTS,
  SAME_CALENDAR,
  UNFILTERED,
} from './probe.ts';
import { eachWithCalendars, plainInput } from './subjects.ts';

export const generatedChecks = [
  generatedCosts(SINGLE, eachWithCalendars, {
    name: 'calendar requests',
    sends: 'Generated lists of types in any order, with any flags, and with tests where the RFC says what they do.',
    expects: 'In each place the calendar or the cost that its type alone gives.',
    also: [CALENDARS, NO_CALENDAR, SAME_CALENDAR, PLAIN_CONSTRAINTS, IGNORES_CONSTRAINTS, UNFILTERED, ...FORMAT_RULES],
    generate: (fc, resource, material) =>
      costRequests(fc, resource, material).chain((request) => {
        const flagOf = (type: CostType): Arbitrary<boolean> =>
          calendarOf(resource, type) || !calendarFailure(resource) ? fc.boolean() : fc.constant(false);
        return fc.tuple(...request.returned.map(flagOf)).map((flags) => {
          const isClear = !flags.includes(true) || !calendarsIn(resource, { ...request, flags }).includes(false);
          return { ...inputOf(isClear ? request : { ...request, groups: [], testable: undefined }), calendared: flags };
        });
      }),
    async run(resource, { calendared, ...input }, context) {
      await plainInput(resource, context);
      await judgeCalendars(resource, { ...requestIn(input), flags: [calendared].flat().map(Boolean) }, context);
      heldInCase(context, CALENDARS);
    },
  }),
];
