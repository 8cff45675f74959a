import { define } from '../reference/core/resources.ts';
import type { Twist } from '../reference/core/seams.ts';
import type { Version } from '../reference/core/versions.ts';
import { type Entities, filteredPropertyMapService, propertyMapService } from '../reference/rfc9240/index.ts';

const REGION = '.priv:region';
const OWNER = '.priv:owner';

/** Four in five are IPv4. Each /24 and /48 inherits a region from the block around it, unless it has null. */
function entitiesOf(count: number): Entities {
  const entities: Entities = {};
  for (let at = 0; at < 256; at++) entities[`ipv4:${at}.0.0.0/8`] = { [REGION]: `region-${at % 7}` };
  entities['ipv6:2001::/16'] = { [REGION]: 'region-0' };
  for (let at = 257; at < count; at++) {
    // An odd multiplier visits each block once, in no useful order.
    const block = (at * 40_503) % 2 ** 24;
    const id =
      at % 5 === 0
        ? `ipv6:2001:${(0x1000 + (block >> 12)).toString(16)}:${(0x1000 + (block & 0xfff)).toString(16)}::/48`
        : `ipv4:${block >> 16}.${(block >> 8) & 255}.${block & 255}.0/24`;
    entities[id] = { [OWNER]: `as${at % 60_000}`, ...(at % 1001 === 0 && { [REGION]: null }) };
  }
  return entities;
}

/** Leaves the server with its network map, and one property map of so many prefixes. */
export function largePropertyMap(count: number, filtered: boolean): Twist {
  const entities = entitiesOf(count);
  const source = { mappings: { ipv4: [REGION, OWNER], ipv6: [REGION, OWNER] }, uses: [], entities: () => entities };
  const service = (filtered ? filteredPropertyMapService : propertyMapService)('large', source);
  let whole: Version | undefined;
  return {
    offer(next, snapshot) {
      const kept = next(snapshot).filter(({ kind }) => kind === 'network-map' || kind === 'directory');
      return [...kept, define(kept, 'large-properties', service, kept[0]?.mapId ?? '', {})];
    },
    // The server's time to put the whole answer together is not what we measure.
    fetch(next, resource, query, snapshot) {
      if (query.entities?.length !== 0 || query.properties.length > 0 || query.keysOnly)
        return next(resource, query, snapshot);
      whole ??= next(resource, query, snapshot);
      return whole;
    },
  };
}
