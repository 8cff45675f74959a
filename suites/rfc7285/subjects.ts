import type { Scope } from '../../harness/checks/check.ts';
import { each, expanded, narrowed, resources } from '../../harness/checks/scopes.ts';
import { mapOfPid } from '../../harness/messages/endpoints.ts';
import type { CostType } from '../../harness/messages/meta.ts';
import type { Resource } from '../../harness/site/resource.ts';

export type CostQuery = Resource<'filtered-cost-map' | 'endpoint-cost'>;

export const eachPost = resources(
  'resource that takes a POST',
  ['filtered-network-map', 'filtered-cost-map', 'endpoint-property', 'endpoint-cost'],
  'rfc7285/11.4.1.4/pid-for-every-map',
);

export const eachCostQuery = resources('filtered cost map and no endpoint costs', [
  'filtered-cost-map',
  'endpoint-cost',
]);

/** A resource with no cost type that we can use still comes once, so that its check can say why. */
export function eachCostType<R extends Resource>(scope: Scope<R>): Scope<[R, CostType | undefined]> {
  return expanded(scope, ({ baseCostTypes }): (CostType | undefined)[] =>
    baseCostTypes.length > 0 ? baseCostTypes : [undefined],
  );
}

export function constrained<R extends Resource>(scope: Scope<R>): Scope<R> {
  return narrowed(scope, 'No such resource announces "cost-constraints".', ({ takesConstraints }) => takesConstraints);
}

/** Each endpoint property resource, with each network map whose pid it announces. */
export const eachLookup: Scope<[Resource<'endpoint-property'>, Resource<'network-map'>]> = {
  ...expanded(each.endpointProperty, ({ properties }, site) =>
    site.all('network-map').filter(({ id }) => properties.some((property) => mapOfPid(property) === id)),
  ),
  none: 'No resource looks up the pid of a network map.',
};
