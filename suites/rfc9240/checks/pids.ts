// Property maps against the network maps that they name.
import type {
  Answer,
  Check,
  Context,
  Family,
  JsonObject,
  Range,
  RequirementId,
  Resource,
  Scope,
} from '../../../harness/index.ts';
import { check, expanded, intact, narrowed, pointer, show, unlessUntested } from '../../../harness/index.ts';
import { type MapResource, type NetworkMap, networkMap } from '../../rfc7285/index.ts';
import { allAddresses, BlockTable, rangeOf } from '../messages/blocks.ts';
import { leadingEntity, overlay, valueIn } from '../messages/compare.ts';
import { type Domain, entityAt, idOf } from '../messages/entities.ts';
import { mappingsOf } from '../messages/mappings.ts';
import { definerOf, splitName } from '../messages/names.ts';
import { PropertyMap, type PropertyMapContent } from '../messages/property-map.ts';
import { DATA } from '../messages/read.ts';
import { askedIn } from '../messages/selection.ts';
import { filteredPropertyMap, propertyMap } from '../resources/property-map.ts';
import { domainsOf, isNarrow, parserFor } from '../resources/sample-entities.ts';
import { type PropertyResource, wholeOf } from '../resources/whole.ts';
import { servedOf, VALID_ENTITY } from './filters.ts';
import { valueFlaw } from './oracle.ts';
import { anchorsIn, RELATIONS } from './probes.ts';
import { eachFilter, eachFullMap, eachMap } from './subjects.ts';

const ALL_PROPERTIES = 'rfc9240/7.6/all-properties';

/** The pid of one network map, in one domain of addresses. */
interface Lookup {
  domain: Domain;
  family: Family;
  property: string;
  map: MapResource;
}

function mapNamedBy(name: string, resource: Resource): MapResource | undefined {
  if (splitName(name).type !== 'pid') return undefined;
  return resource.site.find(definerOf(name, resource) ?? ' ')?.as(networkMap);
}

function lookupsOf(resource: Resource): Lookup[] {
  const parser = parserFor(resource);
  return [...mappingsOf(resource)].flatMap(([name, properties]) =>
    properties.flatMap((property) => {
      const domain = parser.domain(name);
      const map = mapNamedBy(property, resource);
      const isOwn = [undefined, map?.id].includes(definerOf(name, resource));
      return map && domain.family && isOwn ? [{ domain, family: domain.family, property, map }] : [];
    }),
  );
}

/** Whether a property map gives addresses their pid in this network map. */
export function hasPidLookup(wanted: Resource): boolean {
  return wanted.site
    .all(propertyMap, filteredPropertyMap)
    .some((each) => lookupsOf(each).some(({ map }) => map === wanted));
}

/** What the property map should say. A prefix that stands in two PIDs can have either. */
function asProperties(map: NetworkMap, { domain, family, property }: Lookup, resource: Resource): PropertyMap {
  const values = new Map(map.pids.map((pid) => [pid, { [property]: pid }]));
  const blocks = map
    .table(family)
    .prefixes.map(({ first, length, text, pid }) => ({ first, length, key: text, values: values.get(pid) }));
  const expected = new PropertyMap(parserFor(resource));
  const table = new BlockTable(family, blocks, (a, b) => (a.values === b.values ? a : { ...a, values: undefined }));
  expected.tables.set(domain.name, table);
  return expected;
}

interface Expected {
  map: NetworkMap;
  properties: PropertyMap;
}

function judgePids(
  lookup: Lookup,
  { map, properties }: Expected,
  answer: Answer<PropertyMapContent>,
  range: Range,
  context: Context,
): void {
  const { domain, family, property } = lookup;
  const expect = context.expect.of(answer);
  const maps: [PropertyMap, PropertyMap] = [properties, answer.properties];
  let matched = false;
  for (const part of overlay(properties.tableOf(domain), answer.properties.tableOf(domain), property, range)) {
    const { expected, actual } = part;
    const wanted = valueIn(expected, property);
    const held = valueIn(actual, property) ?? undefined;
    matched ||= wanted === held && held !== undefined;
    if (wanted === held || [expected, actual].some((block) => block && !block.values)) continue;
    if (map.mayHold(family, part) || answer.properties.mayGive(property, wanted)) continue;
    const source = `the network map ${show(lookup.map.id)}`;
    expect
      .rule(held === undefined ? ALL_PROPERTIES : expect.id)
      .fail(() => valueFlaw(maps, source, leadingEntity(domain, part), property));
  }
  if (matched) for (const rule of [expect.id, ALL_PROPERTIES] as const) expect.rule(rule).pass();
}

/** With no whole answer, the network map says where to look. */
function requestsAround(
  expected: PropertyMap,
  { domain, family, property }: Lookup,
  { random }: Context,
): JsonObject[] {
  const anchors = anchorsIn(expected.tableOf(domain), random, 3);
  return [RELATIONS.edges, RELATIONS.same]
    .map((relation) => anchors.flatMap((block) => relation(family, block)).map((span) => entityAt(domain, span)))
    .map((entities) => entities.filter((entity) => isNarrow(expected, entity)).map(idOf))
    .filter((entities) => entities.length > 0)
    .map((entities) => ({ entities: [...new Set(entities)], properties: [property] }));
}

async function expectPids([resource, lookup]: [PropertyResource, Lookup], context: Context): Promise<void> {
  const { data } = context;
  const source = intact(await data.current(lookup.map));
  const expected = { map: source.map, properties: asProperties(source.map, lookup, resource) };
  if (resource.accepts) await context.valid(resource);
  const fetchWhole = (): ReturnType<typeof wholeOf> => wholeOf(resource, context, 'current');
  const whole = resource.accepts ? await unlessUntested(fetchWhole) : await fetchWhole();
  if (whole && (!resource.accepts || whole.properties.hasValues(lookup.domain.name))) {
    data.align(source, whole);
    return judgePids(lookup, expected, whole, allAddresses(lookup.family), context);
  }
  for (const request of requestsAround(expected.properties, lookup, context)) {
    for (const { input, answer } of await servedOf(resource, request, context)) {
      data.align(source, answer);
      for (const { span } of askedIn(input, answer.properties)) {
        if (span) judgePids(lookup, expected, answer, rangeOf(lookup.family, span), context);
      }
    }
  }
}

const pidDomainsOf = (resource: Resource): [string, MapResource][] =>
  domainsOf(resource).flatMap(({ name }): [string, MapResource][] => {
    const map = mapNamedBy(name, resource);
    return map ? [[name, map]] : [];
  });

function pidValues(maps: Scope<PropertyResource>, also: RequirementId[]): Check {
  return check(
    'rfc9240/8.7/pid-values',
    expanded(
      narrowed(maps, 'No property map gives addresses a pid.', (map) => lookupsOf(map).length > 0),
      lookupsOf,
    ),
    {
      sends: 'A request for the whole property map, and a GET to each network map whose pid it announces.',
      expects: 'At every address, the PID that the network map gives it.',
      also: [ALL_PROPERTIES, ...also],
    },
    expectPids,
  );
}

export const pidChecks = [
  pidValues(eachFullMap, []),
  pidValues(eachFilter, [VALID_ENTITY]),

  check(
    'rfc9240/6.2.2/pid-entities',
    expanded(
      narrowed(eachMap, 'No property map has a domain of PIDs.', (map) => pidDomainsOf(map).length > 0),
      pidDomainsOf,
    ),
    {
      sends: 'A request for the whole property map, and a GET to the network map of each domain of PIDs.',
      expects: 'Only PIDs of that network map.',
    },
    async ([resource, [domain, map]], context) => {
      const { expect, data } = context;
      const whole = await wholeOf(resource, context, 'current');
      const source = intact(await data.current(map));
      data.align(source, whole);
      const listed = whole.properties.named.get(domain);
      if (!listed) return expect.notExercised(`The whole answer of ${resource.id} has no PID.`);
      for (const [pid, { key }] of listed) {
        expect.of(whole).that(source.map.groups.has(pid), () => ({
          message: `${show(key)} is listed, and ${show(map.id)} has no such PID`,
          expected: `a PID of ${show(map.id)}`,
          actual: show(pid),
          path: pointer([DATA, key]),
        }));
      }
    },
  ),
];
