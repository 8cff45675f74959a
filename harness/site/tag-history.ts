import { show } from '../json/values.ts';
import type { Content } from '../messages/content.ts';
import { fingerprintOf } from '../messages/difference.ts';
import { Audit } from '../verdicts/expect.ts';
import type { Evidence, Ledger } from '../verdicts/ledger.ts';
import type { Resource } from './resource.ts';

const RULE = 'rfc7285/6.3/tag-follows-content';
const REMEMBERED = 1000;

interface Versions {
  latest: Content;
  /** Fingerprints by tag, the oldest first. It stays empty while there is nothing to compare. */
  seen: Map<string, string>;
}

function tagOf({ tags }: Content): string | undefined {
  return tags instanceof Error ? undefined : tags[0]?.tag;
}

/** Watches every version of a network map that we come across for a tag that stands for two contents. */
export class TagHistory {
  sawChange = false;
  private readonly ledger: Ledger;
  private readonly maps = new Map<Resource, Versions>();

  constructor(ledger: Ledger) {
    this.ledger = ledger;
  }

  /** Notes a version that came on a stream. False if its tag is known to stand for other content. */
  admits(resource: Resource, tag: string, content: Content): boolean {
    const known = this.meaningOf(resource, tag);
    if (known === undefined) this.maps.get(resource)?.seen.set(tag, fingerprintOf(content));
    return known === undefined || known === fingerprintOf(content);
  }

  /** Whether two tags are known to stand for the same content. */
  alike(resource: Resource, a: string, b: string): boolean {
    return a === b || (this.meaningOf(resource, a) ?? a) === this.meaningOf(resource, b);
  }

  private meaningOf(resource: Resource, tag: string): string | undefined {
    const versions = this.maps.get(resource);
    return versions && tagOf(versions.latest) === tag ? fingerprintOf(versions.latest) : versions?.seen.get(tag);
  }

  record(resource: Resource, answer: Content & { evidence: Evidence }): void {
    const tag = tagOf(answer);
    if (tag === undefined || answer.form !== 'map' || answer.damage) return;
    const { latest, seen } = this.maps.get(resource) ?? { latest: answer, seen: new Map<string, string>() };
    this.maps.set(resource, { latest: answer, seen });
    if (latest.form === 'map' && latest.map === answer.map) return;
    const [before, now] = [fingerprintOf(latest), fingerprintOf(answer)];
    seen.set(tagOf(latest) as string, before);
    while (seen.size > REMEMBERED) seen.delete(seen.keys().next().value as string);
    const audit = new Audit(this.ledger, resource.id, () => answer.evidence);
    if ((seen.get(tag) ?? now) !== now) {
      audit.fail(RULE, {
        message: `the tag ${show(tag)} came with two different contents`,
        expected: 'a new tag for new content',
        actual: show(tag),
        path: '/meta/vtag/tag',
      });
    } else if (before !== now) {
      audit.pass(RULE);
      this.sawChange = true;
    }
  }
}
