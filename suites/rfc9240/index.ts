// Entity property maps, and what CDNI and path vectors build on.
import { demandsMetOtherwise, type Suite } from '../../harness/index.ts';
import { networkMap, otherPidLookups } from '../rfc7285/index.ts';
import { checks } from './checks/all.ts';
import { hasPidLookup } from './checks/pids.ts';
import { requirements } from './requirements/all.ts';
import { titles } from './requirements/titles.ts';
import { filteredPropertyMap, propertyMap } from './resources/property-map.ts';

export { type Block, BlockTable, type Entry, rangeOf, type Span, type Stretch } from './messages/blocks.ts';
export { chainText, propertyDifference, propertyMapComparison } from './messages/compare.ts';
export { type Domain, type Entity, entityAt, idOf } from './messages/entities.ts';
export { type DomainType, domainTypes, type PropertyType, propertyTypes } from './messages/extensions.ts';
export { type Mappings, mappingsOf, propertiesIn } from './messages/mappings.ts';
export { definerOf, judgeDomainName, judgePropertyName, PROPERTY_RULES, splitName } from './messages/names.ts';
export type { PropertyMap, PropertyMapContent } from './messages/property-map.ts';
export { type Embedding, readEntities, readPropertyMap } from './messages/read.ts';
export { filteredPropertyMap, PROPERTY_MAP_RULES, PROPERTY_MEDIA, propertyMap } from './resources/property-map.ts';
export { type PropertyResource, wholeOf } from './resources/whole.ts';

export const rfc9240: Suite = {
  requirements,
  titles,
  kinds: [propertyMap, filteredPropertyMap],
  checks,
  amendments: [
    otherPidLookups.with(hasPidLookup),
    demandsMetOtherwise.with((demand, site) => {
      const maps = demand === 'rfc7285/11.4.1.4/pid-for-every-map' ? site.all(networkMap) : [];
      return maps.length > 0 && maps.every(hasPidLookup) ? 'Its property maps give the pid instead.' : undefined;
    }),
  ],
  loadSaved: () => import('./saved/index.ts'),
};
