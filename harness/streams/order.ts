import { show } from '../json/values.ts';
import type { VersionTag } from '../messages/meta.ts';
import type { Audit } from '../verdicts/expect.ts';
import type { Copy } from './copy.ts';

export const ORDER = 'rfc8895/6.7.1/dependency-order';
export const PROPERTY_ORDER = 'rfc8895/6.7.1/property-order';
const REMEMBERED = 1000;

const keyOf = ({ resourceId, tag }: VersionTag): string => `${resourceId} ${tag}`;

function ruleFor({ resource }: Copy): typeof ORDER | typeof PROPERTY_ORDER {
  return resource.kind === 'endpoint-property' ? PROPERTY_ORDER : ORDER;
}

/** Judges the order of one stream by its tags: a version of a network map must not come after data that names it. */
export class DependencyOrder {
  private readonly arrived = new Set<string>();
  /** The versions that a copy names and that have not come. They are no fault unless they come later. */
  private readonly early = new Map<Copy, string[]>();

  observe(copy: Copy, before: VersionTag[], all: Iterable<Copy>, audit: Audit): void {
    const fresh = copy.tags.filter((tag) => !before.some((old) => keyOf(old) === keyOf(tag)));
    if (fresh.length === 0) return;
    if (copy.resource.kind === 'network-map')
      this.mapCame({ resourceId: copy.resource.id, tag: fresh[0]?.tag ?? '' }, audit);
    else this.dependentCame(copy, fresh, [...all], audit);
  }

  private mapCame(version: VersionTag, audit: Audit): void {
    const key = keyOf(version);
    this.arrived.add(key);
    if (this.arrived.size > REMEMBERED) this.arrived.delete(this.arrived.values().next().value as string);
    for (const [dependent, keys] of this.early) {
      if (!keys.includes(key)) continue;
      this.early.delete(dependent);
      audit.fail(ruleFor(dependent), {
        message: `version ${show(version.tag)} of ${show(version.resourceId)} came after data for ${show(dependent.resource.id)} that names it`,
        expected: 'the network map first',
      });
    }
  }

  private dependentCame(copy: Copy, fresh: VersionTag[], all: Copy[], audit: Audit): void {
    const early = (this.early.get(copy) ?? []).filter((key) => copy.tags.some((tag) => keyOf(tag) === key));
    for (const version of fresh) {
      const related = copy.resource.kind === 'endpoint-property' || copy.resource.uses.includes(version.resourceId);
      const maps = all.filter(
        ({ resource, removed, stopped, batch, events }) =>
          resource.id === version.resourceId &&
          resource.kind === 'network-map' &&
          !removed &&
          !stopped &&
          (batch <= copy.batch || events > 0),
      );
      if (!related || maps.length === 0) continue;
      const holders = maps.filter(({ tags }) => tags[0]?.tag === version.tag);
      if (holders.some(({ events }) => events > 0)) audit.pass(ruleFor(copy));
      else if (holders.length === 0 && !this.arrived.has(keyOf(version)) && !maps.some(({ broken }) => broken))
        early.push(keyOf(version));
    }
    this.early.set(copy, early);
  }
}
