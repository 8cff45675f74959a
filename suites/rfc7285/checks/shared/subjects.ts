import type { Kind, Resource, Scope } from '../../../../harness/index.ts';
import { ExtensionPoint, eachOf, expanded, narrowed, orOnce, resources } from '../../../../harness/index.ts';
import type { CostContent } from '../../messages/costs.ts';
import type { PropertyContent } from '../../messages/endpoints.ts';
import type { CostType } from '../../messages/meta.ts';
import { baseCostTypesOf, takesConstraints } from '../../resources/capabilities.ts';
import { endpointCost } from '../../resources/endpoint-cost.ts';
import { endpointProperty, mapsLookedUpBy } from '../../resources/endpoint-property.ts';
import { filteredCostMap } from '../../resources/filtered-cost-map.ts';
import type { MapResource } from '../../resources/network-map.ts';

export type CostQuery = Resource<CostContent>;

/** Of any RFC, as long as its kind declares the members of its requests. */
export const eachPost: Scope<Resource> = {
  subjects: (site) =>
    site.resources.filter(({ kind }) => kind.members.length > 0).map((subject) => ({ name: subject.id, subject })),
  none: 'The server offers no resource that takes a POST.',
  demandedBy: endpointProperty.demandedBy,
};

export const eachCostQuery = resources('filtered cost map and no endpoint costs', [filteredCostMap, endpointCost]);

/** Kinds of a later RFC that take the requests of a filtered cost map or of endpoint costs, and keep the rules on them. */
export const costQueryKinds = new ExtensionPoint<{ like: Kind<CostContent>; kind: Kind<CostContent> }>();

/** The scope, and the resources that a later RFC has made like those of the kinds. */
export function andThoseLike(scope: Scope<CostQuery>, ...kinds: Kind<CostContent>[]): Scope<CostQuery> {
  return {
    ...scope,
    subjects(site, options) {
      const later = costQueryKinds.in(site).flatMap(({ like, kind }) => (kinds.includes(like) ? site.all(kind) : []));
      return [...scope.subjects(site, options), ...later.map((subject) => ({ name: subject.id, subject }))];
    },
  };
}

export const eachPidFilter = andThoseLike(eachOf(filteredCostMap), filteredCostMap);
export const eachEndpointQuery = andThoseLike(eachOf(endpointCost), endpointCost);
export const eachCostQueryOfAnyRfc = andThoseLike(eachCostQuery, filteredCostMap, endpointCost);

export function eachCostType<R extends Resource>(scope: Scope<R>): Scope<[R, CostType | undefined]> {
  return expanded(scope, (resource) => orOnce(baseCostTypesOf(resource)));
}

export function constrained<R extends Resource>(scope: Scope<R>): Scope<R> {
  return narrowed(scope, 'No such resource announces "cost-constraints".', takesConstraints);
}

/** Each endpoint property resource, with each network map whose pid it announces. */
export const eachLookup: Scope<[Resource<PropertyContent>, MapResource]> = {
  ...expanded(eachOf(endpointProperty), mapsLookedUpBy),
  none: 'No resource looks up the pid of a network map.',
};

export const FROM_THE_IRD = 'Nothing more: it reads the IRDs.';
