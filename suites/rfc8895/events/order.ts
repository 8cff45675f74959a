import { type Recorder, show, type VersionTag } from '../../../harness/index.ts';
import { endpointProperty } from '../../rfc7285/index.ts';
import type { SubstreamCopy } from './substream-copy.ts';

export const ORDER = 'rfc8895/6.7.1/dependency-order';
export const PROPERTY_ORDER = 'rfc8895/6.7.1/property-order';
const REMEMBERED = 1000;

const keyOf = ({ resourceId, tag }: VersionTag): string => `${resourceId} ${tag}`;

function ruleFor({ resource }: SubstreamCopy): typeof ORDER | typeof PROPERTY_ORDER {
  return resource.kind === endpointProperty ? PROPERTY_ORDER : ORDER;
}

/** Judges the order of one stream by its tags: a version of a resource must not come after data that names it. */
export class DependencyOrder {
  private readonly arrived = new Set<string>();
  private readonly versions = new WeakMap<SubstreamCopy, string | undefined>();
  /** The versions that a copy names and that have not come. They are no fault unless they come later. */
  private readonly early = new Map<SubstreamCopy, string[]>();

  observe(copy: SubstreamCopy, before: VersionTag[], all: Iterable<SubstreamCopy>, recorder: Recorder): void {
    const { resource, version } = copy;
    if (version !== undefined && version !== this.versions.get(copy))
      this.versionCame({ resourceId: resource.id, tag: version }, recorder);
    this.versions.set(copy, version);
    const fresh = copy.tags.filter((tag) => !before.some((old) => keyOf(old) === keyOf(tag)));
    if (fresh.length > 0 && !resource.kind.versionRule) this.dependentCame(copy, fresh, [...all], recorder);
  }

  private versionCame(version: VersionTag, recorder: Recorder): void {
    const key = keyOf(version);
    this.arrived.add(key);
    if (this.arrived.size > REMEMBERED) this.arrived.delete(this.arrived.values().next().value as string);
    for (const [dependent, keys] of this.early) {
      if (!keys.includes(key)) continue;
      this.early.delete(dependent);
      recorder.fail(ruleFor(dependent), {
        message: `version ${show(version.tag)} of ${show(version.resourceId)} came after data for ${show(dependent.resource.id)} that names it`,
        expected: `${show(version.resourceId)} first`,
      });
    }
  }

  private dependentCame(copy: SubstreamCopy, fresh: VersionTag[], all: SubstreamCopy[], recorder: Recorder): void {
    const early = (this.early.get(copy) ?? []).filter((key) => copy.tags.some((tag) => keyOf(tag) === key));
    for (const version of fresh) {
      const related = copy.resource.kind.dependsOn(copy.resource).includes(version.resourceId);
      const used = all.filter(
        ({ resource, removed, stopped, batch, events }) =>
          resource.id === version.resourceId &&
          !resource.accepts &&
          !removed &&
          !stopped &&
          (batch <= copy.batch || events > 0),
      );
      if (!related || used.length === 0) continue;
      const holders = used.filter((each) => each.version === version.tag);
      if (holders.some(({ events }) => events > 0)) recorder.pass(ruleFor(copy));
      else if (holders.length === 0 && !this.arrived.has(keyOf(version)) && !used.some(({ broken }) => broken))
        early.push(keyOf(version));
    }
    this.early.set(copy, early);
  }
}
