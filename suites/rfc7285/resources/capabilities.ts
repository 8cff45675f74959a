// What a resource can do: as its entry says or, where that is broken, as the server has confirmed.
import type { Directory, Resource } from '../../../harness/index.ts';
import {
  asObject,
  asStrings,
  Blocked,
  ExtensionPoint,
  member,
  metaMember,
  NotApplicable,
  unwrapped,
} from '../../../harness/index.ts';
import { isBaseMode } from '../messages/costs.ts';
import { type CostType, costTypeIn, sameCostType } from '../messages/meta.ts';

const definedTypes = new WeakMap<Directory, Map<string, CostType | undefined>>();

/** The cost types that an IRD defines, by name. One that cannot be read is undefined. */
export function costTypesIn(directory: Directory): Map<string, CostType | undefined> {
  const known = definedTypes.get(directory);
  if (known) return known;
  const given = asObject(metaMember(directory.json, 'cost-types'));
  const named = costTypeIn(member(given, 'cost-types')) ? given : asObject(unwrapped(given, 'cost-types'));
  const types = new Map(
    Object.entries(named ?? {}).map(([name, type]) => [name, costTypeIn(unwrapped(asObject(type), name))]),
  );
  definedTypes.set(directory, types);
  return types;
}

export function costTypeNamesOf(resource: Resource): string[] {
  return asStrings(resource.capability('cost-type-names'));
}

export function costTypesOf(resource: Resource): CostType[] {
  const guessed = resource.guessed['cost-types'] as CostType[] | undefined;
  return guessed ?? costTypeNamesOf(resource).flatMap((name) => costTypesIn(resource.directory).get(name) ?? []);
}

/** Those whose values we know how to read. */
export function baseCostTypesOf(resource: Resource): CostType[] {
  return costTypesOf(resource).filter(({ mode }) => isBaseMode(mode));
}

export function hasCostType(resource: Resource, type: CostType): boolean {
  return costTypesOf(resource).some((own) => sameCostType(own, type));
}

export function takesConstraints(resource: Resource): boolean {
  return (resource.guessed['cost-constraints'] ?? resource.capability('cost-constraints')) === true;
}

/** Whether a resource announces, by a capability of a later RFC, that it takes some constraints. */
export const otherConstraintOffers = new ExtensionPoint<(resource: Resource) => boolean>();

/** Tells apart cost types of one metric and mode that can have different costs. The usual context is "". */
export const costContexts = new ExtensionPoint<(directory: Directory, name: string) => string>();

/** Whether a context holds something else than what the server finds a cost to be, such as what it promises. */
export const specialContexts = new ExtensionPoint<(context: string) => boolean>();

/** Whether a metric is likely to differ in every answer. */
export const momentaryMetrics = new ExtensionPoint<(metric: string) => boolean>();

/** The contexts in which a resource offers a type. With more than one, no request can say which it means. */
export function contextsOf(resource: Resource, type: CostType): string[] {
  const { directory, site } = resource;
  const names = costTypeNamesOf(resource).filter((name) => {
    const named = costTypesIn(directory).get(name);
    return named && sameCostType(named, type);
  });
  const contextOf = (name: string): string =>
    costContexts
      .in(site)
      .map((read) => read(directory, name))
      .join('');
  return names.length > 0 ? [...new Set(names.map(contextOf))] : [''];
}

export function propertiesOf(resource: Resource): string[] {
  return asStrings(resource.guessed['prop-types'] ?? resource.capability('prop-types'));
}

/** The failure that hides some of a resource's cost types, if there is one. */
export function costTypeFailure(resource: Resource): Blocked | undefined {
  const { id, kind, directory } = resource;
  const names = costTypeNamesOf(resource);
  const { capability } = kind.entry;
  if (names.length === 0) return capability?.name === 'cost-type-names' ? new Blocked(capability.rule, id) : undefined;
  if (names.every((name) => costTypesIn(directory).get(name))) return undefined;
  return names.every((name) => member(directory.json, 'meta', 'cost-types', name) !== undefined)
    ? new Blocked('rfc7285/10.7/cost-type', directory.name)
    : new Blocked('rfc7285/9.2.2/cost-type-names', id);
}

/** The cost types that we can ask a resource for, numerical ones first. There is at least one. */
export function askableCostTypes(resource: Resource): CostType[] {
  const rank = ({ metric, mode }: CostType): number =>
    (mode === 'numerical' ? 0 : 2) + (momentaryMetrics.in(resource.site).some((is) => is(metric)) ? 1 : 0);
  const types = baseCostTypesOf(resource).sort((a, b) => rank(a) - rank(b));
  if (types.length > 0) return types;
  throw costTypeFailure(resource) ?? new NotApplicable(`${resource.id} has only the cost modes of extensions.`);
}
