import { fault } from '../../core/fault.ts';
import { reply } from '../../core/messages.ts';
import { AltoError, invalidValue } from '../../data/protocol.ts';
import { hashOf } from '../../data/snapshot.ts';
import { type Loose, onAnswer, onInput, onReadError, onResource, picks, refusing } from '../../edits/index.ts';
import {
  FILTER,
  filteringBy,
  isFiltering,
  matchingBy,
  onObjects,
  sameType,
  withValues,
} from '../edits/advertisements.ts';
import { type Capability, mandatoryValuesOf, satisfies } from '../services/capabilities.ts';

const EMPTY_LIST = 'rfc9241/5.3/empty-list';
const OMITS = 'rfc9241/5.3/omits-unoffered';
const INVALID = 'rfc9241/5.6/invalid-capability';
const ALL = 'rfc9241/5.6/all-matches';
const ONLY = 'rfc9241/5.6/only-matches';
const FULL_TAG = 'rfc9241/5.6/full-tag';
const LIST = 'cdni-capabilities';

const sharedValues = (a: Capability, b: Capability) =>
  sameType(a, b) ? mandatoryValuesOf(a).filter((value) => mandatoryValuesOf(b).includes(value)) : [];

const matching = (objects: Loose[], asked: Capability[]) =>
  objects.filter((object) => asked.some((entry) => satisfies(object, entry)));

export const filterFaults = [
  fault(
    'short-cdni-media-type',
    'rfc9241/5.3/media-type',
    'The filtered advertisement accepts application/cdnifilter+json',
    onResource(FILTER, ({ service }) => ({ service: { ...service, accepts: 'application/cdnifilter+json' } })),
  ),
  fault(
    'capabilities-optional',
    'rfc9241/5.3/list-required',
    'A request with no "cdni-capabilities" gets the full advertisement',
    onInput(FILTER, (input) => {
      input[LIST] ??= [];
    }),
  ),
  fault(
    'refuses-no-capabilities',
    EMPTY_LIST,
    'An empty list of capabilities is refused',
    refusing(FILTER, (_, query) => !isFiltering(query) && invalidValue(LIST, [])),
  ),
  fault(
    'objects-for-each-entry',
    'rfc9241/5.3/repeated-entries',
    'An object comes once for each entry that it matches',
    filteringBy((objects, asked) => asked.flatMap((entry) => matching(objects, [entry]))),
  ),
  fault(
    'echoes-unoffered',
    OMITS,
    'A capability that is not offered comes back with empty "footprints"',
    filteringBy((objects, asked) => [
      ...matching(objects, asked),
      ...asked
        .filter((entry) => matching(objects, [entry]).length === 0)
        .map((entry) => ({ ...entry, footprints: [] })),
    ]),
  ),
  fault(
    'refuses-unoffered',
    OMITS,
    'A request for the redirection mode DNS-R, which is not offered, is refused',
    refusing(FILTER, (input) => JSON.stringify(input).includes('DNS-R') && invalidValue(LIST, 'DNS-R')),
  ),
  fault(
    'null-capability-as-missing',
    INVALID,
    'A null capability value gets E_MISSING_FIELD',
    onReadError(
      FILTER,
      ({ details: { field } }, input) =>
        input?.[LIST]?.[0]?.['capability-value'] === null && new AltoError('E_MISSING_FIELD', { field }),
    ),
  ),
  fault(
    'checks-first-capability-only',
    INVALID,
    'After the first entry, a value that does not suit its type is passed over',
    onInput(FILTER, (input) => {
      const isUsable = (entry: Loose, at: number) => at === 0 || mandatoryValuesOf(entry).length > 0;
      if (Array.isArray(input[LIST])) input[LIST] = input[LIST].filter(isUsable);
    }),
  ),
  fault(
    'bare-400-for-capability',
    [INVALID, 'rfc7285/8.5/error-body'],
    'An invalid capability gets a 400 with no body',
    {
      refuse: (next, error, request) =>
        picks(FILTER, request.resource) && error.code === 'E_INVALID_FIELD_VALUE' ? reply(400) : next(error, request),
    },
  ),
  fault(
    'capability-error-without-value',
    'rfc9241/5.6/error-value',
    'The error for an invalid capability has no "value"',
    onReadError(FILTER, ({ code, details }) => new AltoError(code, { ...details, value: undefined })),
  ),
  fault(
    'equal-capabilities-only',
    ALL,
    'An object with more values than an entry does not match it',
    matchingBy((offered, asked) => satisfies(offered, asked) && satisfies(asked, offered)),
  ),
  fault(
    'first-capability-only',
    ALL,
    'Only the first entry of a request counts',
    filteringBy((objects, asked) => matching(objects, asked.slice(0, 1))),
  ),
  fault(
    'last-entry-of-a-type',
    ALL,
    'Of several entries with one type, only the last counts',
    filteringBy((objects, asked) =>
      matching(objects, [...new Map(asked.map((entry) => [entry['capability-type'], entry])).values()]),
    ),
  ),
  fault(
    'logging-fields-must-match',
    ALL,
    'A logging capability matches only if it has the optional fields that are asked for',
    matchingBy((offered, asked) => {
      const [has = [], wanted = []] = [offered, asked].map((each) => each['capability-value'].fields);
      return satisfies(offered, asked) && wanted.every((field: string) => has.includes(field));
    }),
  ),
  fault('filters-by-type-alone', ONLY, 'Every object of the type of an entry matches', matchingBy(sameType)),
  fault(
    'one-value-is-enough',
    ONLY,
    'An object matches an entry with which it shares any value',
    matchingBy((offered, asked) => sharedValues(offered, asked).length > 0),
  ),
  fault(
    'objects-cut-down',
    'rfc9241/5.6/whole-objects',
    'A matching object comes with only the values that were asked for',
    filteringBy((objects, asked) =>
      matching(objects, asked).map((object) =>
        withValues(object, [...new Set(asked.flatMap((entry) => sharedValues(object, entry)))]),
      ),
    ),
  ),
  // The faults above choose from the answer to an empty list, so these two come after them.
  fault(
    'no-capabilities-no-objects',
    EMPTY_LIST,
    'An empty list of capabilities matches nothing',
    onObjects((objects, query) => (isFiltering(query) ? objects : []), FILTER),
  ),
  fault(
    'whole-without-global',
    EMPTY_LIST,
    'The answer to an empty list lacks the objects with no footprints',
    onObjects((objects, query) => objects.filter(({ footprints }) => footprints || isFiltering(query)), FILTER),
  ),
  fault(
    'tag-for-each-filter',
    FULL_TAG,
    'The tag of a filtered advertisement is a hash of its objects',
    onAnswer(FILTER, (message) => Object.assign(message.meta.vtag, { tag: hashOf(message['cdni-advertisement']) })),
  ),
  fault(
    'filter-with-other-tag',
    FULL_TAG,
    'Filtered answers name the full advertisement, with another tag than it has',
    onAnswer(FILTER, ({ meta }) => Object.assign(meta.vtag, { tag: hashOf(meta.vtag.tag) })),
  ),
  fault(
    'filter-with-map-tag',
    FULL_TAG,
    'The tag of a filtered advertisement is that of the network map',
    onAnswer(FILTER, ({ meta }) => Object.assign(meta.vtag, meta['dependent-vtags']?.[0])),
  ),
];
