import type { JsonObject } from '../json/values.ts';
import type { Answer, Answers } from './answers.ts';
import { type Content, fingerprintOf, haveSameOriginal, readableTags } from './content.ts';
import type { Kind } from './kind.ts';
import type { Resource } from './resource.ts';

function tagText({ tags, ownTag }: Answer, { ownTagRule }: Kind): string {
  return JSON.stringify([tags instanceof Error ? [] : tags, ownTagRule && ownTag]);
}

/** An answer that other answers are compared with. It is fetched once, and again only to confirm a failure. */
class Reference {
  latest: Promise<Answer>;
  /** How often a new fetch gave other data, and other data or tags. */
  readonly changes = { data: 0, tags: 0 };
  /** Data that goes back and forth can be the same before and after a probe, and different during it. */
  readonly flickers = { data: false, tags: false };
  private readonly past = new Set<string>();
  private running: Promise<unknown>;
  private queued?: Promise<void>;

  constructor(
    private readonly kind: Kind,
    private readonly fetch: () => Promise<Answer>,
  ) {
    this.latest = fetch();
    this.running = this.latest.catch(() => {});
  }

  /** Callers share a fetch, but only one that starts after they have asked. */
  refresh(): Promise<void> {
    if (this.queued) return this.queued;
    const queued = this.running.then(async () => {
      this.queued = undefined;
      // A check that did without this answer relied on nothing in it.
      const before = await this.latest.catch(() => undefined);
      if (!before) return;
      const now = await this.fetch();
      if (!haveSameOriginal(before, now))
        this.note('data', fingerprintOf(this.kind, before), fingerprintOf(this.kind, now));
      this.note('tags', tagText(before, this.kind), tagText(now, this.kind));
      this.latest = Promise.resolve(now);
    });
    this.queued = queued;
    this.running = queued.catch(() => {});
    return queued;
  }

  private note(aspect: Aspect, before: string, now: string): void {
    if (before === now) return;
    this.changes[aspect]++;
    this.flickers[aspect] ||= this.past.has(now);
    this.past.add(before);
  }
}

type Aspect = 'data' | 'tags';

/** The reference answers of a run, shared between its checks. */
export class References {
  private readonly known = new Map<string, Reference>();

  constructor(private readonly answers: Answers) {}

  /** Whether the server's data has been seen to move. */
  get dataMoves(): boolean {
    return [...this.known.values()].some(({ changes }) => changes.data > 0);
  }

  for(resource: Resource, input?: JsonObject): Reference {
    const key = JSON.stringify([resource.id, input]);
    const reference = this.known.get(key) ?? new Reference(resource.kind, () => this.answers.need(resource, input));
    this.known.set(key, reference);
    return reference;
  }

  /** For after we have changed the data ourselves. */
  forget(): void {
    this.known.clear();
  }
}

/** The reference data as one attempt of a check sees it. It remembers what the attempt relied on. */
export class ReferenceData {
  /** Set if two answers came from different versions, which is lawful for a moment. */
  outOfStep = false;
  /** Set for a failure that the server could lawfully have caused by chance, such as by ending a stream just then. */
  mayBeChance = false;
  private readonly reliedOn: { resource: Resource; reference: Reference; aspect: Aspect; changes: number }[] = [];

  /** A check on streams has its own way to tell a fault from a change, and needs no `tracking`. */
  constructor(
    private readonly references: References,
    private readonly tracking: boolean,
  ) {}

  get needsRepeating(): boolean {
    return this.reliedOn.length > 0 || this.mayBeChance;
  }

  /** For choosing inputs, where the verdict does not depend on the answer being up to date. */
  sample<C extends Content>(resource: Resource<C>, input?: JsonObject): Promise<Answer<C>> {
    return this.references.for(resource, input).latest as Promise<Answer<C>>;
  }

  /** For comparing data. A failure counts only if this answer is still the same afterwards. */
  current<C extends Content>(resource: Resource<C>, input?: JsonObject): Promise<Answer<C>> {
    this.track(resource, input, 'data');
    return this.sample(resource, input);
  }

  /** For comparing tags, which can change while the data stays. */
  tagged<C extends Content>(resource: Resource<C>, input?: JsonObject): Promise<Answer<C>> {
    this.track(resource, input, 'tags');
    return this.current(resource, input);
  }

  /** Call this before comparing an answer with a network map, or with other data that depends on one. */
  align(reference: Content, answer: Content): void {
    const theirs = readableTags(answer);
    this.outOfStep ||= readableTags(reference).some(({ resourceId, tag }) =>
      theirs.some((other) => other.resourceId === resourceId && other.tag !== tag),
    );
  }

  /** What the attempt compared, and could have had in an older version. A tag shows that a network map is not. */
  get possiblyOlder(): Resource[] {
    return this.reliedOn.map(({ resource }) => resource).filter(({ kind }) => this.outOfStep || !kind.versionRule);
  }

  /** Fetches again what the attempt relied on. */
  async isUnchanged(): Promise<boolean> {
    await Promise.all([...new Set(this.reliedOn.map(({ reference }) => reference))].map((each) => each.refresh()));
    return this.reliedOn.every(
      ({ reference, aspect, changes }) => reference.changes[aspect] === changes && !reference.flickers[aspect],
    );
  }

  private track(resource: Resource, input: JsonObject | undefined, aspect: Aspect): void {
    const reference = this.references.for(resource, input);
    if (this.tracking) this.reliedOn.push({ resource, reference, aspect, changes: reference.changes[aspect] });
  }
}
