import type { Resource } from '../../../harness/index.ts';
import { asStrings, check, misshapen, narrowed, pointer, show, stringsIn } from '../../../harness/index.ts';
import { costTypeFailure, costTypeNamesOf, eachCostQueryOfAnyRfc, FROM_THE_IRD } from '../../rfc7285/index.ts';
import { MAX_TYPES, TESTABLE_NAMES } from '../resources/capabilities.ts';

const has = (resource: Resource, name: string): boolean => resource.capability(name) !== undefined;
const pathTo = ({ path }: Resource, name: string): string => pointer([...path, 'capabilities', name]);

/** A limit of 0 only says that multi-cost is not offered. */
const eachAnnouncing = narrowed(
  eachCostQueryOfAnyRfc,
  'No resource announces "max-cost-types".',
  (resource) => (has(resource, MAX_TYPES) && resource.capability(MAX_TYPES) !== 0) || has(resource, TESTABLE_NAMES),
);
const eachWithNames = narrowed(eachCostQueryOfAnyRfc, `No resource announces "${TESTABLE_NAMES}".`, (resource) =>
  has(resource, TESTABLE_NAMES),
);

export const capabilityChecks = [
  check(
    'rfc8189/4.1.1/capabilities',
    eachAnnouncing,
    {
      sends: FROM_THE_IRD,
      expects: `A count in "${MAX_TYPES}", and at least one string in "${TESTABLE_NAMES}" if it is there.`,
      also: ['rfc8189/4.1.1/usable-capabilities'],
    },
    (resource, { expect }) => {
      const format = expect.of(resource);
      const usable = format.rule('rfc8189/4.1.1/usable-capabilities');
      const most = resource.capability(MAX_TYPES);
      const names = resource.capability(TESTABLE_NAMES);
      if (
        most !== undefined &&
        format.that(typeof most === 'number', misshapen(pathTo(resource, MAX_TYPES), most, 'a number'))
      ) {
        const flaw = { message: `"${MAX_TYPES}" is ${most}`, expected: 'a whole number, zero or more' };
        usable.that(Number.isInteger(most) && Number(most) >= 0, { ...flaw, path: pathTo(resource, MAX_TYPES) });
      }
      if (names === undefined) return;
      const path = pathTo(resource, TESTABLE_NAMES);
      const isList = Array.isArray(names) && stringsIn(names).length === names.length;
      if (format.that(isList, misshapen(path, names, 'an array of strings')))
        usable.that(stringsIn(names).length > 0, {
          message: `"${TESTABLE_NAMES}" is empty`,
          expected: 'a name, or no such member',
          path,
        });
    },
  ),

  check(
    'rfc8189/4.1.1/testable-subset',
    eachWithNames,
    { sends: FROM_THE_IRD, expects: 'Each testable name in "cost-type-names" too.' },
    (resource, { expect }) => {
      const offered = costTypeNamesOf(resource);
      const names = asStrings(resource.capability(TESTABLE_NAMES));
      if (offered.length === 0) throw costTypeFailure(resource);
      if (names.length === 0) return expect.notExercised('The list of testable names is empty.');
      expect.of(resource).none(
        names.filter((name) => !offered.includes(name)),
        (name) => ({
          message: `${show(name)} is testable, and is not in "cost-type-names"`,
          expected: `some of ${show(offered, 300)}`,
          path: pathTo(resource, TESTABLE_NAMES),
        }),
      );
    },
  ),

  check(
    'rfc8189/4.1.1/testable-or-constraints',
    eachWithNames,
    { sends: FROM_THE_IRD, expects: 'A "cost-constraints" that is absent or false.' },
    (resource, { expect }) => {
      expect.of(resource).that(resource.capability('cost-constraints') !== true, {
        message: `"cost-constraints" is true beside "${TESTABLE_NAMES}"`,
        expected: 'only one of the two, so that an older client tests no untestable type',
        path: pathTo(resource, 'cost-constraints'),
      });
    },
  ),
];
