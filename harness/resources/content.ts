import { createHash } from 'node:crypto';
import type { Difference } from '../json/difference.ts';
import { member, type Path } from '../json/values.ts';
import type { Blocked } from '../verdicts/outcomes.ts';

export interface VersionTag {
  /** Empty if it could not be read. */
  resourceId: string;
  tag: string;
}

export function versionTagIn(value: unknown): VersionTag | undefined {
  const resourceId = member(value, 'resource-id');
  const tag = member(value, 'tag');
  return typeof resourceId === 'string' && typeof tag === 'string' ? { resourceId, tag } : undefined;
}

/** What a message means. Each kind adds its own data. */
export interface Content {
  /** The version of the resource, or the versions that its data depends on. */
  tags: VersionTag[] | Blocked;
  /** A version of its own, beside those that it depends on. */
  ownTag?: string;
  /** It holds only a part of what `ownTag` stands for. */
  filtered?: boolean;
  /** Set if the data is missing, or cannot be trusted to mean what it seems to. */
  damage?: Blocked;
  /** Set if a part could not be read. The rest is sound. */
  loss?: Blocked;
  /** Some key of the message stands twice. */
  repeatsKeys?: boolean;
  /** The first few members whose value is null. */
  nulls?: Path[];
  /** What it is a copy of. Answers that were read from the same bytes share it. */
  original?: Content;
}

/** How the contents of one kind are compared. */
export interface Comparison<C extends Content> {
  /** The first place where two differ in meaning. Tags, spelling and order are left aside. */
  differs(expected: C, actual: C): Difference | undefined;
  /** What stands at the path of a difference, in a form that can be compared. */
  valueAt(content: C, path: Path): string;
  /** The data in pieces, which are the same for the same meaning. */
  canonical(content: C): Iterable<unknown>;
  /** Whether there is nothing in it by which two answers could differ. */
  isEmpty(content: C): boolean;
  /** Marks as unknown the part of the data under `keys`, the last of which stands twice. */
  doubt(content: C, keys: [string, ...string[]], cause: Blocked): void;
}

export function haveSameOriginal(a: Content, b: Content): boolean {
  return (a.original ?? a) === (b.original ?? b);
}

const fingerprints = new WeakMap<Content, string>();

/** Stands for the data of an answer, so that an old version can be recognised without being kept. */
export function fingerprintOf(comparison: Comparison<Content>, content: Content): string {
  const original = content.original ?? content;
  let fingerprint = fingerprints.get(original);
  if (fingerprint === undefined) {
    const hash = createHash('sha1');
    for (const piece of comparison.canonical(content)) hash.update(JSON.stringify(piece));
    fingerprint = hash.digest('base64');
    fingerprints.set(original, fingerprint);
  }
  return fingerprint;
}

/** None if they could not be read. */
export function readableTags({ tags }: Content): VersionTag[] {
  return tags instanceof Error ? [] : tags;
}

export function tagsOf({ tags }: Content): VersionTag[] {
  if (tags instanceof Error) throw tags;
  return tags;
}

/** For checks that draw conclusions from what an answer lacks or how its values compare. */
export function intact<T extends Content>(content: T): T {
  if (content.damage) throw content.damage;
  return content;
}

/** For data that we must know all of, such as a state that we will have to put back. */
export function whole<T extends Content>(content: T): T {
  if (content.loss) throw content.loss;
  return intact(content);
}
