import { isDeepStrictEqual } from 'node:util';
import { changeFault, type Fault } from '../../core/fault.ts';
import { through } from '../../core/through.ts';
import { picks } from '../../edits/index.ts';
import { FILTER, FULL, losingNulls, nullsComeAndGo } from '../edits/property-maps.ts';

export const streamFaults: Fault[] = [
  through(
    FULL,
    changeFault(
      'merge-patch-loses-stopping-null',
      'rfc8895/6.3/null-values',
      'After every other change a block is null inside one with a value, and a merge patch carries that',
      { ...nullsComeAndGo({ stopping: true }), ...losingNulls },
    ),
  ),
  through(
    FULL,
    changeFault(
      'stopping-null-never-sent',
      'rfc8895/6.7.2/copy-current',
      'After every other change a block is null inside one with a value, and the full property map gets no update',
      {
        ...nullsComeAndGo({ stopping: true }),
        update: (next, substream, version) =>
          substream.sent && picks(FULL, substream.resource) ? [] : next(substream, version),
      },
    ),
  ),
  through(
    FILTER,
    changeFault(
      'property-filter-never-updated',
      'rfc8895/6.7.2/copy-current',
      'A filtered property map gets its first replacement, and no update',
      {
        update: (next, substream, version) =>
          substream.sent && picks(FILTER, substream.resource) ? [] : next(substream, version),
      },
    ),
  ),
  through(
    FULL,
    changeFault(
      'property-tags-not-updated',
      'rfc8895/9.2/timely-dependents',
      'The full property map gets no update where only its "dependent-vtags" change',
      {
        update(next, substream, version) {
          const isSame = isDeepStrictEqual(substream.sent?.message['property-map'], version.message['property-map']);
          return isSame && picks(FULL, substream.resource) ? [] : next(substream, version);
        },
      },
    ),
  ),
  through(
    FULL,
    changeFault(
      'property-updates-first',
      'rfc8895/6.7.1/dependency-order',
      'Updates of the full property map come before those of the network maps that it uses',
      {
        order(next, substreams) {
          const ordered = next(substreams);
          const early = ordered.filter(({ sent, resource }) => sent && picks(FULL, resource));
          return [...new Set([...early, ...ordered])];
        },
      },
    ),
  ),
];
