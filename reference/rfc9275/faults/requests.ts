import { fault } from '../../core/fault.ts';
import { reply } from '../../core/messages.ts';
import { invalidValue } from '../../data/protocol.ts';
import { changeCosts, onInput, onQuery, refusing } from '../../edits/index.ts';
import { betweenPids, hasVectors, onParts } from '../edits/parts.ts';

const NAMES = 'ane-property-names';

export const requestFaults = [
  fault(
    'vectors-ignore-constraints',
    'rfc9275/7.2.6/invalid-requests',
    'Path vectors are served with a constraint, which is ignored',
    onInput(hasVectors, (input) => input['multi-cost-types'] || delete input.constraints),
  ),
  fault(
    'vectors-crash-on-missing',
    'rfc9275/7.2.6/invalid-requests',
    'A request for path vectors that lacks a member gets 500',
    {
      refuse: (next, error, request) =>
        error.code === 'E_MISSING_FIELD' && request.resource && hasVectors(request.resource)
          ? reply(500, 'text/plain', 'KeyError')
          : next(error, request),
    },
  ),
  fault(
    'underscored-properties',
    'rfc9275/7.2.3/refuses-unannounced',
    'Properties of elements are also served with underscores for hyphens',
    onInput(hasVectors, (input) => {
      if (Array.isArray(input[NAMES])) input[NAMES] = input[NAMES].filter((name) => !`${name}`.includes('_'));
    }),
  ),
  fault(
    'all-properties-for-none',
    'rfc9275/7.2.3/asked-properties',
    'An empty list of properties gets all of them, as in a property map',
    onInput(hasVectors, (input, { properties }) => {
      if (input[NAMES]?.length === 0) input[NAMES] = properties;
    }),
  ),
  fault(
    'first-source-only-if-few',
    'rfc9275/7.2.3/selected-pairs',
    'With up to four sources and not all properties, only the first source gets vectors',
    onQuery(betweenPids, ({ srcs, properties }) =>
      srcs.length <= 4 && properties.length < 2 ? { srcs: srcs.slice(0, 1) } : {},
    ),
  ),
  fault(
    'vectors-for-all-sources',
    'rfc7285/11.3.2.6/only-asked-pairs',
    'The multipart cost map ignores "srcs"',
    onQuery(betweenPids, () => ({ srcs: [] })),
  ),
  fault(
    'vector-must-be-first',
    'rfc9275/9.2/multi-cost',
    'A list of cost types is refused unless the path vector comes first',
    refusing(
      hasVectors,
      (input, { multiCost }) =>
        multiCost?.returned[1]?.['cost-mode'] === 'array' &&
        invalidValue('multi-cost-types', input['multi-cost-types']),
    ),
  ),
  fault(
    'hops-beside-vectors',
    'rfc9275/9.2/multi-cost',
    'Beside a vector, the routingcost is the length of that vector',
    onParts(({ paths }, { multiCost, places }) => {
      if (multiCost?.returned.length !== 2 || places) return;
      changeCosts(paths, (costs) =>
        costs.map((cost: unknown) => (Array.isArray(cost) ? cost : costs.find(Array.isArray)?.length)),
      );
    }),
  ),
  fault(
    'vector-calendars-refused',
    'rfc9275/9.4/calendars',
    'A calendar of vectors is announced, and refused',
    refusing(hasVectors, (input) => input.calendared?.[0] === true && invalidValue('calendared', input.calendared)),
  ),
];
