// Turns a message that has links in its vectors into the two parts of an answer.
import type { Core } from '../../core/core.ts';
import type { Query } from '../../core/queries.ts';
import type { Resource } from '../../core/resources.ts';
import { type Dict, dict } from '../../data/json.ts';
import { hashOf, mapOf, type NetworkMap, type Snapshot } from '../../data/snapshot.ts';
import { costMemberOf, mapCosts } from '../../rfc7285/index.ts';
import { ELEMENTS, PATHS } from './mime.ts';
import { BANDWIDTH, isPathVector, isRingMap, PERSISTENT_ID, RING_TAG } from './services.ts';
import { bandwidthOf, type Link, RING_LINKS } from './topology.ts';

/** The elements of one answer. */
class Elements {
  readonly properties = dict<Dict>();
  private readonly names = new Map<string, string>();

  constructor(
    private readonly core: Core,
    private readonly map: NetworkMap,
    private readonly query: Query,
    private readonly snapshot: Snapshot,
  ) {}

  /** In every other interval of a calendar the ring has half its bandwidth, which makes its links other elements. */
  vectorOf(links: Link[], interval = 0): string[] {
    return links.map((link) => this.nameOf(link, interval % 2 === 1 && RING_LINKS.includes(link)));
  }

  private nameOf(link: Link, isBusy: boolean): string {
    const element = isBusy ? `${link} when busy` : link;
    let name = this.names.get(element);
    if (name === undefined) {
      name = this.core.seams.elementName(element, this.query, this.snapshot);
      this.names.set(element, name);
      this.properties[`.ane:${name}`] = this.propertiesOf(link, isBusy);
    }
    return name;
  }

  private propertiesOf(link: Link, isBusy: boolean): Dict {
    const asked = this.query.properties;
    const ring = RING_LINKS.includes(link) && this.core.resources.find(isRingMap);
    return {
      ...(asked.includes(BANDWIDTH) && { [BANDWIDTH]: bandwidthOf(this.map, link) / (isBusy ? 2 : 1) }),
      ...(asked.includes(PERSISTENT_ID) && ring && { [PERSISTENT_ID]: `${ring.id}.ane:${link}` }),
    };
  }
}

/** Gives the parts by Content-ID. */
export function partsOf(core: Core, message: Dict, resource: Resource, query: Query, snapshot: Snapshot): Dict {
  const elements = new Elements(core, mapOf(snapshot, resource.mapId), query, snapshot);
  const types = query.multiCost?.returned ?? [query.costType];
  const named = (cost: unknown, at: number): unknown => {
    if (!isPathVector(types[at]) || !Array.isArray(cost)) return cost;
    const isCalendar = cost.some(Array.isArray);
    return isCalendar ? cost.map((links, interval) => elements.vectorOf(links, interval)) : elements.vectorOf(cost);
  };
  const member = costMemberOf(resource);
  const costs = mapCosts(message[member] as Dict<Dict>, (value) =>
    query.multiCost?.asArrays ? (value as unknown[]).map(named) : named(value, 0),
  );
  const vtag = { 'resource-id': `${resource.id}.paths`, tag: hashOf([message.meta, costs]) };
  const ring = query.properties.includes(PERSISTENT_ID) && core.resources.find(isRingMap);
  const dependencies = [vtag, ...(ring ? [{ 'resource-id': ring.id, tag: RING_TAG }] : [])];
  return {
    [PATHS]: { meta: { vtag, ...(message.meta as Dict) }, [member]: costs },
    [ELEMENTS]: { meta: { 'dependent-vtags': dependencies }, 'property-map': elements.properties },
  };
}
