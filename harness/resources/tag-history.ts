import { show } from '../json/values.ts';
import type { Evidence } from '../verdicts/flaws.ts';
import type { Observations } from '../verdicts/observations.ts';
import { Recorder } from '../verdicts/recorder.ts';
import { type Content, fingerprintOf, haveSameOriginal, readableTags } from './content.ts';
import type { Resource } from './resource.ts';

const REMEMBERED = 1000;

interface Versions {
  latest: Content;
  /** Fingerprints by tag, the oldest first. It stays empty while there is nothing to compare. */
  seen: Map<string, string>;
}

function tagOf({ kind }: Resource, content: Content): string | undefined {
  return kind.versionRule ? readableTags(content)[0]?.tag : content.ownTag;
}

/** Watches every version of a resource that we come across for a tag that stands for two contents. */
export class TagHistory {
  /** Whether a network map has changed. */
  sawChange = false;
  private readonly maps = new Map<Resource, Versions>();

  constructor(private readonly observations: Observations) {}

  /** Notes a version that came on a stream. False if its tag is known to stand for other content. */
  admits(resource: Resource, tag: string, content: Content): boolean {
    const known = this.meaningOf(resource, tag);
    if (known === undefined) this.maps.get(resource)?.seen.set(tag, fingerprintOf(resource.kind, content));
    return known === undefined || known === fingerprintOf(resource.kind, content);
  }

  /** Whether two tags are known to stand for the same content. */
  alike(resource: Resource, a: string, b: string): boolean {
    return a === b || (this.meaningOf(resource, a) ?? a) === this.meaningOf(resource, b);
  }

  private meaningOf(resource: Resource, tag: string): string | undefined {
    const versions = this.maps.get(resource);
    return versions && tagOf(resource, versions.latest) === tag
      ? fingerprintOf(resource.kind, versions.latest)
      : versions?.seen.get(tag);
  }

  record(resource: Resource, answer: Content & { evidence: Evidence }): void {
    const tag = tagOf(resource, answer);
    const rule = resource.kind.versionRule ?? resource.kind.ownTagRule;
    if (!rule || tag === undefined || answer.damage || answer.filtered) return;
    const { latest, seen } = this.maps.get(resource) ?? { latest: answer, seen: new Map<string, string>() };
    this.maps.set(resource, { latest: answer, seen });
    if (haveSameOriginal(latest, answer)) return;
    const before = fingerprintOf(resource.kind, latest);
    const now = fingerprintOf(resource.kind, answer);
    seen.set(tagOf(resource, latest) as string, before);
    while (seen.size > REMEMBERED) seen.delete(seen.keys().next().value as string);
    const recorder = new Recorder(this.observations, resource.id, () => answer.evidence);
    if ((seen.get(tag) ?? now) !== now) {
      recorder.fail(rule, {
        message: `the tag ${show(tag)} came with two different contents`,
        expected: 'a new tag for new content',
        actual: show(tag),
        path: '/meta/vtag/tag',
      });
    } else if (before !== now) {
      recorder.pass(rule);
      this.sawChange ||= rule === resource.kind.versionRule;
    }
  }
}
