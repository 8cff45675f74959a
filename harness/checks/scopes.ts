import type { Content } from '../resources/content.ts';
import type { Kind } from '../resources/kind.ts';
import { ExtensionPoint } from '../resources/protocol.ts';
import type { Directory, Resource } from '../resources/resource.ts';
import type { Site } from '../resources/site.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import type { Scope } from './check.ts';

/** Where a server meets the `demandedBy` of a scope with another kind of resource, gives a sentence that says so. */
export const demandsMetOtherwise = new ExtensionPoint<(demand: RequirementId, site: Site) => string | undefined>();

export function resources<C extends Content>(
  what: string,
  kinds: Kind<C>[],
  demandedBy?: RequirementId,
): Scope<Resource<C>> {
  return {
    subjects: (site) => site.all(...kinds).map((subject) => ({ name: subject.id, subject })),
    none: `The server offers no ${what}.`,
    demandedBy,
  };
}

export function eachOf<C extends Content>(kind: Kind<C>): Scope<Resource<C>> {
  return resources(kind.title, [kind], kind.demandedBy);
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

export const theServer: Scope<Site> = { subjects: (site) => [{ name: site.root.name, subject: site }], none: '' };

export const eachDirectory: Scope<Directory> = {
  subjects: (site) => site.directories.map((subject) => ({ name: subject.name, subject })),
  none: '',
};

/** Also those that repeat an ID. */
export const eachEntry: Scope<Resource> = {
  subjects: (site) => site.entries.map((subject) => ({ name: subject.id, subject })),
  none: 'The IRD has no entries.',
};

/** For `expanded`: a subject with no items still comes once, so that its check can say why. */
export function orOnce<T>(items: T[]): (T | undefined)[] {
  return items.length > 0 ? items : [undefined];
}
