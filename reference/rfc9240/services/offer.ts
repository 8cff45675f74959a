import { define } from '../../core/resources.ts';
import type { Twist } from '../../core/seams.ts';
import { type AddressType, type Prefix, parsePrefix } from '../../data/addresses.ts';
import { type Dict, dict, memoize } from '../../data/json.ts';
import type { NetworkMap, Snapshot } from '../../data/snapshot.ts';
import { filteredPropertyMapService, propertyMapService } from './property-maps.ts';
import { canonicalId, type Entities, type Source } from './source.ts';

/** The short prefix under which an address of the default map is announced. */
export const AGGREGATE = '.priv:example-aggregate';
/** How many IPv6 prefixes a PID of the default map has, if it has any. */
export const PREFIX_COUNT = '.priv:example-ipv6-prefixes';

const LONGEST_AGGREGATE = { ipv4: 16, ipv6: 32 };
const LONGEST_ROUTED = { ipv4: 24, ipv6: 48 };

/** A prefix that is too long to be routed has none, and one of middling length inherits it. */
function aggregateOf({ type, length }: Prefix, text: string): Dict {
  if (length > LONGEST_ROUTED[type]) return { [AGGREGATE]: null };
  return length > 0 && length <= LONGEST_AGGREGATE[type] ? { [AGGREGATE]: text } : {};
}

function addMap(entities: Entities, { id, pids }: NetworkMap, isDefault: boolean): void {
  for (const [pid, group] of Object.entries(pids)) {
    for (const [type, texts] of Object.entries(group)) {
      for (const text of texts) {
        const prefix = parsePrefix(type as AddressType, text) as Prefix;
        const entity = canonicalId(type, prefix);
        entities[entity] = { ...entities[entity], [`${id}.pid`]: pid, ...(isDefault && aggregateOf(prefix, text)) };
      }
    }
    const count = group.ipv6?.length ?? 0;
    if (isDefault && count > 0) entities[`${id}.pid:${pid}`] = { [PREFIX_COUNT]: count };
  }
}

export const entitiesOf = memoize(({ maps }: Snapshot): Entities => {
  const entities = dict<Dict>();
  for (const [at, map] of [...maps.values()].entries()) addMap(entities, map, at === 0);
  return entities;
});

/** All of it follows from the network maps. */
export function sourceFor({ maps }: Snapshot): Source {
  const uses = [...maps.keys()];
  const ofAddresses = [...uses.map((id) => `${id}.pid`), AGGREGATE];
  return {
    mappings: { ipv4: ofAddresses, ipv6: ofAddresses, [`${uses[0]}.pid`]: [PREFIX_COUNT] },
    uses,
    entities: entitiesOf,
  };
}

export const offerPropertyMaps: Twist = {
  offer(next, snapshot) {
    const others = next(snapshot);
    const source = sourceFor(snapshot);
    // Only a stream that carries every network map can carry these.
    const mapId = source.uses.at(-1) ?? '';
    const filter = filteredPropertyMapService('property-filter', source);
    return [
      ...others,
      define(others, 'entity-properties', propertyMapService('property-map', source), mapId, {}),
      define(others, 'entity-property-filter', filter, mapId, {}),
    ];
  },
};
