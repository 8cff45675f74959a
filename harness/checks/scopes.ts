import type { RequirementId } from '../../requirements/catalogue.ts';
import type { Kind } from '../messages/media-types.ts';
import type { Directory, Resource } from '../site/resource.ts';
import type { Site } from '../site/site.ts';
import type { Scope } from './check.ts';

export function resources<K extends Kind>(what: string, kinds: K[], demandedBy?: RequirementId): Scope<Resource<K>> {
  return {
    subjects: (site) => site.all(...kinds).map((subject) => ({ name: subject.id, subject })),
    none: `The server offers no ${what}.`,
    demandedBy,
  };
}

export function narrowed<T>(scope: Scope<T>, none: string, fits: (subject: T, site: Site) => boolean): Scope<T> {
  return {
    subjects: (site, options) => scope.subjects(site, options).filter(({ subject }) => fits(subject, site)),
    none,
  };
}

/** Runs a check once for each item of each subject, so that one refusal does not hide the rest. */
export function expanded<T, I>(scope: Scope<T>, items: (subject: T, site: Site) => I[]): Scope<[T, I]> {
  return {
    ...scope,
    subjects: (site, options) =>
      scope
        .subjects(site, options)
        .flatMap(({ name, subject }) =>
          items(subject, site).map((item) => ({ name, subject: [subject, item] as [T, I] })),
        ),
  };
}

export const each = {
  server: { subjects: (site) => [{ name: site.root.name, subject: site }], none: '' } as Scope<Site>,
  directory: {
    subjects: (site) => site.directories.map((subject) => ({ name: subject.name, subject })),
    none: '',
  } as Scope<Directory>,
  entry: {
    subjects: (site) => site.entries.map((subject) => ({ name: subject.id, subject })),
    none: 'The IRD has no entries.',
  } as Scope<Resource>,
  networkMap: resources('network map', ['network-map'], 'rfc7285/11.2.1/offered'),
  costMap: resources('full cost map', ['cost-map'], 'rfc7285/11.2.3/routingcost-map'),
  filteredNetworkMap: resources('filtered network map', ['filtered-network-map']),
  filteredCostMap: resources('filtered cost map', ['filtered-cost-map']),
  endpointProperty: resources('endpoint properties', ['endpoint-property'], 'rfc7285/11.4.1.4/pid-for-every-map'),
  endpointCost: resources('endpoint costs', ['endpoint-cost']),
  updateStream: resources('update stream', ['update-stream']),
};
