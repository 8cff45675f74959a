import type { Path, Resource, Site } from '../../../harness/index.ts';
import { check, eachOf, narrowed, pointer, show, theServer } from '../../../harness/index.ts';
import {
  costMap,
  costTypeFailure,
  costTypeNamesOf,
  eachCostQueryOfAnyRfc,
  endpointCost,
  FROM_THE_IRD,
  filteredCostMap,
} from '../../rfc7285/index.ts';
import { updateStream } from '../../rfc8895/index.ts';
import { judgeList } from '../messages/attributes.ts';
import { ATTRIBUTES, announcedBy, givenAttributes } from '../resources/calendars.ts';
import { NONE, noCalendarIn } from './subjects.ts';

const eachAnnouncing = narrowed(eachCostQueryOfAnyRfc, NONE, (resource) => givenAttributes(resource) !== undefined);

function pathTo(resource: Resource): Path {
  return [...resource.path, ...(resource.capability(ATTRIBUTES) === undefined ? [] : ['capabilities']), ATTRIBUTES];
}

function namesIn(resource: Resource): string[] {
  const names = announcedBy(resource).flatMap((each) => each.names);
  if (names.length === 0) throw noCalendarIn(resource);
  return names;
}

export function offersCalendars(site: Site): boolean {
  return site.all(filteredCostMap, endpointCost).some((resource) => givenAttributes(resource) !== undefined);
}

export const entryChecks = [
  check(
    'rfc8896/4.1/attributes',
    eachAnnouncing,
    {
      sends: FROM_THE_IRD,
      expects: 'At least one object, each with names, an interval size and a number of intervals.',
    },
    (resource, { expect }) => {
      judgeList(givenAttributes(resource), pathTo(resource), expect.of(resource), true);
    },
  ),

  check(
    'rfc8896/4.1/in-capabilities',
    eachAnnouncing,
    { sends: FROM_THE_IRD, expects: `"${ATTRIBUTES}" in "capabilities".` },
    (resource, { expect }) => {
      expect.of(resource).that(resource.capability(ATTRIBUTES) !== undefined, {
        message: `"${ATTRIBUTES}" stands in the entry itself`,
        expected: pointer([...resource.path, 'capabilities', ATTRIBUTES]),
        path: pointer(pathTo(resource)),
      });
    },
  ),

  check(
    'rfc8896/4.1/names-once',
    eachAnnouncing,
    { sends: FROM_THE_IRD, expects: `Each name once in "${ATTRIBUTES}".` },
    (resource, { expect }) => {
      const repeats = namesIn(resource).filter((name, at, all) => all.indexOf(name) < at);
      expect.of(resource).none(repeats, (name) => ({
        message: `${show(name)} stands twice in "${ATTRIBUTES}"`,
        expected: 'one calendar for each name',
        path: pointer(pathTo(resource)),
      }));
    },
  ),

  check(
    'rfc8896/4.1/own-names',
    eachAnnouncing,
    { sends: FROM_THE_IRD, expects: 'Only names from the "cost-type-names" of the resource.' },
    (resource, { expect }) => {
      const own = costTypeNamesOf(resource);
      const failure = costTypeFailure(resource);
      if (failure) throw failure;
      expect.of(resource).none(
        namesIn(resource).filter((name) => !own.includes(name)),
        (name) => ({
          message: `${show(name)} has a calendar, and is not in the "cost-type-names" of the resource`,
          expected: `some of ${show(own, 300)}`,
          path: pointer(pathTo(resource)),
        }),
      );
    },
  ),

  check(
    'rfc8896/3.3.2/not-on-full-maps',
    narrowed(
      eachOf(costMap),
      NONE,
      (resource, site) => offersCalendars(site) || givenAttributes(resource) !== undefined,
    ),
    { sends: FROM_THE_IRD, expects: `No "${ATTRIBUTES}" on a full cost map.` },
    (resource, { expect }) => {
      expect.of(resource).that(givenAttributes(resource) === undefined, {
        message: 'a full cost map announces a calendar',
        expected: 'calendars only in filtered cost maps and endpoint costs',
        path: pointer(pathTo(resource)),
      });
    },
  ),

  check(
    'rfc8896/5.1.2/update-stream',
    narrowed(theServer, NONE, offersCalendars),
    { sends: FROM_THE_IRD, expects: 'An entry for an update stream.' },
    (site, { expect }) => {
      const [stream] = site.all(updateStream);
      if (stream) return expect.of(stream).pass();
      site.assertWhole();
      const unread = site.resources.find((resource) => resource.unidentified);
      if (unread) throw unread.unidentified;
      expect.of(site.root).fail({
        message: 'the server has calendars, and no IRD lists an update stream',
        expected: 'an update stream of RFC 8895',
      });
    },
  ),
];
