import type { Arbitrary } from 'fast-check';
import { Blocked, ExtensionPoint, type FastCheck, member, type Resource, stringsIn } from '../../../harness/index.ts';
import { propertyComparison } from '../messages/compare-properties.ts';
import type { PropertyContent } from '../messages/endpoints.ts';
import { ENDPOINT_RULES, mapOfPid, PROPERTY_RULES, readProperties } from '../messages/endpoints.ts';
import { MEDIA } from '../messages/media-types.ts';
import { TAG_RULES } from '../messages/meta.ts';
import { propertiesOf } from './capabilities.ts';
import { type BaseChoices, endpointsFor, familiesFor, shorterLists } from './choices.ts';
import { generatorsOf } from './generators.ts';
import { guessProperties } from './guesses.ts';
import { kind } from './kind.ts';
import { anyNames, required, typedAddresses } from './members.ts';
import { defaultMapOf, type MapResource, mapFor, networkMap } from './network-map.ts';
import { troubleWithEndpoints } from './sample-endpoints.ts';

const MOST_PROPERTIES = 12;

export const endpointProperty = kind<PropertyContent>({
  name: 'endpoint-property',
  title: 'endpoint property resource',
  mediaType: MEDIA.properties,
  accepts: MEDIA.propertyParams,
  dataMember: 'endpoint-properties',
  demandedBy: 'rfc7285/11.4.1.4/pid-for-every-map',
  rules: [...PROPERTY_RULES, ...ENDPOINT_RULES, ...TAG_RULES],
  dependsOn: (resource) => [...resource.uses, ...propertiesOf(resource).flatMap((name) => mapOfPid(name) ?? [])],
  ignoresInput: ['endpoints'],
  read: (message, reading) =>
    readProperties(
      message,
      reading,
      reading.resource ? propertiesOf(reading.resource) : stringsIn(member(reading.input, 'properties')),
    ),
  ...propertyComparison,
  members: [required('properties', anyNames), required('endpoints', typedAddresses)],
  async choices(resource, sources) {
    const families = await familiesFor(resource, sources);
    const all = [...new Set(propertiesOf(resource))].slice(0, MOST_PROPERTIES);
    if (all.length === 0) throw new Blocked('rfc7285/11.4.1.4/capabilities', resource.id);
    const lists = [all, ...(all.length > 1 ? all.map((property) => [property]) : [])];
    return lists.flatMap((properties) => families.map((family) => ({ properties, family, group: family })));
  },
  async requests(resource, sources, choices: BaseChoices) {
    const endpointsAt = await endpointsFor(resource, sources, choices);
    return shorterLists(endpointsAt()).map((endpoints) => ({ properties: choices.properties, endpoints }));
  },
  async generator(resource, sources, sample) {
    const { endpointLists } = generatorsOf(await mapFor(resource, sources.data), sources);
    const names = (fc: FastCheck): Arbitrary<string> => fc.constantFrom(...stringsIn(sample.properties));
    return (fc) =>
      fc.record({ properties: fc.array(names(fc), { minLength: 1, maxLength: 3 }), endpoints: endpointLists(fc) });
  },
  requestsAbout: (_resource, sample, { endpoints }) => [endpoints.length > 0 ? { ...sample, endpoints } : sample],
  troubleWithInput: (input) => troubleWithEndpoints(input, [[]], '{"endpoints":[…]}'),
  entry: {
    capability: { name: 'prop-types', rule: 'rfc7285/11.4.1.4/capabilities' },
    plainRequests: (resource) => [
      {
        properties: [propertiesOf(resource)[0] ?? `${defaultMapOf(resource.site)?.id}.pid`],
        endpoints: ['ipv4:192.0.2.1'],
      },
    ],
    guesses: (resource) => (propertiesOf(resource).length === 0 ? [guessProperties] : []),
  },
});

/** Other ways in which a server can offer the pid of a network map. Each says whether this server does. */
export const otherPidLookups = new ExtensionPoint<(map: Resource) => boolean>();

/** The network maps whose pid a resource announces. */
export function mapsLookedUpBy(resource: Resource): MapResource[] {
  const properties = propertiesOf(resource);
  return resource.site.all(networkMap).filter(({ id }) => properties.includes(`${id}.pid`));
}
