import type { RequirementId } from '../../requirements/catalogue.ts';
import { asStrings } from '../json/salvage.ts';
import { member } from '../json/values.ts';
import type { Kind } from '../messages/media-types.ts';
import { type CostType, sameCostType } from '../messages/meta.ts';
import { Blocked, NotApplicable, type Untested } from '../verdicts/outcomes.ts';
import { metaMember } from './entries.ts';
import type { Directory, Resource } from './resource.ts';

const USES_RULES: Partial<Record<Kind, RequirementId>> = {
  'cost-map': 'rfc7285/11.2.3.5/uses',
  'filtered-network-map': 'rfc7285/11.3.1.5/uses',
  'filtered-cost-map': 'rfc7285/11.3.2.5/uses',
};

const CAPABILITY_RULES: Partial<Record<Kind, RequirementId>> = {
  'cost-map': 'rfc7285/11.2.3.4/one-cost-type',
  'filtered-cost-map': 'rfc7285/11.3.2.4/capabilities',
  'endpoint-cost': 'rfc7285/11.5.1.4/capabilities',
};

/** What the server offers: the closure of its IRDs. */
export class Site {
  /** The root comes first. */
  readonly directories: Directory[] = [];
  /** Every entry of every IRD, also those that repeat an ID. */
  readonly entries: Resource[] = [];
  /** Set if an IRD could not be read, so that the absence of a resource proves nothing. */
  partial?: Untested;
  /** How many broken entries we have tried to make sense of. */
  guessed = 0;
  private readonly byId = new Map<string, Resource>();

  get root(): Directory {
    return this.directories[0] as Directory;
  }

  /** The first entry for each ID. */
  get resources(): Resource[] {
    return [...this.byId.values()];
  }

  /** The network map that the root names, or else the first one. */
  get defaultMap(): Resource<'network-map'> | undefined {
    const named = this.find(asStrings(metaMember(this.root.json, 'default-alto-network-map'))[0] ?? ' ');
    return named?.is('network-map') ? named : this.all('network-map')[0];
  }

  add(resource: Resource): void {
    this.entries.push(resource);
    if (!this.byId.has(resource.id)) this.byId.set(resource.id, resource);
  }

  find(id: string): Resource | undefined {
    return this.byId.get(id);
  }

  all<K extends Kind>(...kinds: K[]): Resource<K>[] {
    return this.resources.filter((resource): resource is Resource<K> => resource.is(...kinds));
  }

  /** Call this before failing a server for something that it lacks. */
  assertWhole(): void {
    if (this.partial) throw this.partial;
  }

  mapsUsedBy(resource: Resource): Resource<'network-map'>[] {
    return [...new Set(resource.uses)]
      .map((id) => this.find(id))
      .filter((used) => used?.is('network-map') === true) as Resource<'network-map'>[];
  }

  /** The network map behind a cost map or a filter. */
  mapOf(resource: Resource): Resource<'network-map'> {
    const [map, ...others] = this.mapsUsedBy(resource);
    if (map && others.length === 0) return map;
    const dangling = resource.uses.some((id) => !this.find(id));
    if (dangling) this.assertWhole();
    throw new Blocked((!dangling && USES_RULES[resource.kind]) || 'rfc7285/9.2.2/uses-exist', resource.id);
  }

  costMapsOn(map: Resource): Resource<'cost-map'>[] {
    return this.all('cost-map').filter((costMap) => costMap.uses.includes(map.id));
  }

  fullCostMap(map: Resource, type: CostType): Resource<'cost-map'> | undefined {
    return this.costMapsOn(map).find(({ costTypes: [own] }) => own && sameCostType(own, type));
  }

  /** The failure that hides some of a resource's cost types, if there is one. */
  costTypeFailure(resource: Resource): Blocked | undefined {
    const names = resource.costTypeNames;
    const rule = CAPABILITY_RULES[resource.kind];
    if (names.length === 0) return rule && new Blocked(rule, resource.id);
    if (names.every((name) => resource.directory.costTypes.get(name))) return undefined;
    const { json, name: directory } = resource.directory;
    return names.every((name) => member(json, 'meta', 'cost-types', name) !== undefined)
      ? new Blocked('rfc7285/10.7/cost-type', directory)
      : new Blocked('rfc7285/9.2.2/cost-type-names', resource.id);
  }

  /** The cost types that we can ask a resource for, numerical ones first. There is at least one. */
  costTypesOf(resource: Resource): [CostType, ...CostType[]] {
    const rank = ({ mode }: CostType): number => (mode === 'numerical' ? 0 : 1);
    const [first, ...rest] = resource.baseCostTypes.toSorted((a, b) => rank(a) - rank(b));
    if (first) return [first, ...rest];
    throw this.costTypeFailure(resource) ?? new NotApplicable(`${resource.id} has only the cost modes of extensions.`);
  }
}
