// Where property maps announce "cdni-capabilities", and whose capabilities those are.
import type { Resource, Scope } from '../../../harness/index.ts';
import { Blocked, check, expanded, list, narrowed, pointer, resources, show } from '../../../harness/index.ts';
import { FROM_THE_IRD, mapsBehind, networkMap } from '../../rfc7285/index.ts';
import {
  definerOf,
  filteredPropertyMap,
  mappingsOf,
  type PropertyResource,
  propertyMap,
  splitName,
} from '../../rfc9240/index.ts';
import { CAPABILITIES } from '../messages/advertisement.ts';
import type { AdvertisementResource } from '../resources/advertisement.ts';
import { ADVERTISEMENTS } from '../resources/filtered-advertisement.ts';

const DEFINER = 'rfc9241/6.2.1/defining-resource';

/** The property "cdni-capabilities" in one domain, as "mappings" announces it. */
interface Announced {
  domain: string;
  property: string;
}

export type Subject = [PropertyResource, Announced];

function announcedBy(map: Resource): Announced[] {
  return [...mappingsOf(map)].flatMap(([domain, properties]) =>
    properties.filter((name) => splitName(name).type === CAPABILITIES).map((property) => ({ domain, property })),
  );
}

const eachPropertyMap = resources('property map', [propertyMap, filteredPropertyMap]);

export const eachAnnounced: Scope<Subject> = {
  ...expanded(eachPropertyMap, announcedBy),
  none: `No property map announces "${CAPABILITIES}".`,
};

const pathOf = ([map, { domain }]: Subject): string => pointer([...map.path, 'capabilities', 'mappings', domain]);

/** The resource whose ID stands before the property. */
function definerIn([map, { property }]: Subject): Resource | undefined {
  const id = definerOf(property, map);
  if (id === undefined) return undefined;
  const definer = map.site.find(id);
  if (!definer) throw map.site.partial ?? new Blocked('rfc9240/5.2.2/property-name', map.id);
  if (definer.unidentified) throw definer.unidentified;
  return definer;
}

/** Where the property names none, it can only mean the one advertisement that the map uses. */
export function advertisementIn(subject: Subject): AdvertisementResource {
  const [map] = subject;
  const all = map.site.all(...ADVERTISEMENTS);
  const definer = definerIn(subject);
  const named = all.find((each) => each === definer);
  const [meant, ...others] = named ? [named] : all.filter(({ id }) => map.uses.includes(id));
  if (!meant || others.length > 0) throw new Blocked(DEFINER, map.id);
  return meant;
}

export const mappingChecks = [
  check(
    DEFINER,
    eachAnnounced,
    { sends: FROM_THE_IRD, expects: `The ID of an advertisement before each "${CAPABILITIES}" in "mappings".` },
    (subject, { expect }) => {
      const [map, { property }] = subject;
      expect.of(map).that(definerIn(subject)?.is(...ADVERTISEMENTS) ?? false, {
        message: `the property ${show(property)} names no CDNI advertisement`,
        expected: `the ID of an advertisement before ".${CAPABILITIES}"`,
        actual: show(property),
        path: pathOf(subject),
      });
    },
  ),

  check(
    'rfc9241/6.1/pid-domain',
    narrowed(eachAnnounced, 'No domain of a network map has capabilities.', ([map, { domain }], site) =>
      Boolean(site.find(definerOf(domain, map) ?? ' ')?.is(networkMap)),
    ),
    { sends: FROM_THE_IRD, expects: 'The network map of the domain in "uses" of the advertisement, if that has any.' },
    (subject, { expect }) => {
      const [map, { domain }] = subject;
      const advertisement = advertisementIn(subject);
      const used = mapsBehind(advertisement).map(({ id }) => id);
      expect.of(map).that(used.length === 0 || used.includes(definerOf(domain, map) ?? ''), {
        message: `${show(domain)} has the capabilities of ${show(advertisement.id)}, which uses another network map`,
        expected: `a domain of ${list(used)}`,
        actual: show(domain),
        path: pathOf(subject),
      });
    },
  ),
];
