// The versions of one view that we have reached, and whether all paths to each agree.
import type { Blocked, Content, Context, Difference, Flaw, Recorder, Resource } from '../../../harness/index.ts';
import { Copy, flawOf, member, readableTags, show, versionTagIn } from '../../../harness/index.ts';
import type { Leg } from '../../../schemas/result.ts';
import type { Edge } from '../messages/summary.ts';
import type { Subject, View } from './view.ts';

export const PATHS = 'rfc9569/3.1/path-independent';
export const TAG_IDENTIFIES = 'rfc9569/3.1/tag-identifies';

/** We keep the content of a version for later comparisons only up to this size. */
const LARGEST_KEPT_BYTES = 2 ** 22;
const MOST_KEPT_BYTES = 2 ** 24;
const MOST_VERSIONS = 256;

/** A client's copy, with the path that it has taken through the graph. */
export class ViewCopy extends Copy {
  legs: Leg[] = [];
  /** The size of its last full replacement. */
  bytes = 0;

  constructor({ resource, input }: Subject) {
    super({ id: resource.id, resource, input });
  }

  /** Its version, which is 0 before the first snapshot. */
  get seq(): number {
    return this.legs.at(-1)?.to ?? 0;
  }

  moveAlong({ from, to }: Edge): void {
    const last = this.legs.at(-1);
    if (from === 0) this.legs = [{ kind: 'snapshot', from, to }];
    else if (to > from + 1) this.legs = [...this.legs, { kind: 'shortcut', from, to }];
    else if (last?.kind === 'steps') this.legs = [...this.legs.slice(0, -1), { ...last, to }];
    else this.legs = [...this.legs, { kind: 'steps', from, to }];
  }
}

interface Version {
  seq: number;
  tag?: string;
  legs: Leg[];
  /** Its message, unless that is too large to keep. */
  text?: string;
}

function pathText(legs: Leg[]): string {
  return legs
    .map(({ kind, from, to }) => `${kind === 'steps' && to === from + 1 ? 'step' : kind} ${from}→${to}`)
    .join(', ');
}

/** Where two contents name different versions of a resource that they depend on. */
function otherTagIn(before: Content, now: Content, tagMember: string): Difference | undefined {
  for (const [at, { resourceId, tag: actual }] of readableTags(now).entries()) {
    const expected = readableTags(before).filter((each) => each.resourceId === resourceId);
    if (expected.length > 0 && !expected.some(({ tag }) => tag === actual))
      return { path: ['meta', tagMember, at, 'tag'], expected: expected[0]?.tag, actual };
  }
  return undefined;
}

/** The failure by which a resource itself is known to give one tag to two contents. */
export function reuseOfTagsBy({ id, kind }: Resource, { observations, expect }: Context): Blocked | undefined {
  const rule = kind.versionRule ?? kind.ownTagRule;
  return rule && (observations.failureAmong([rule], [id]) ?? expect.recorder.observations.failureAmong([rule], [id]));
}

export class Versions {
  /** In the order in which we first reached them. */
  private readonly known = new Map<number, Version>();
  private keptBytes = 0;
  /** They are reported last, since the answers of the resource may yet show the same fault. */
  readonly reusedTags: Flaw[] = [];

  private readonly remakesBefore: number;

  constructor(private readonly view: View) {
    this.remakesBefore = view.possibleRemakes;
  }

  get all(): Version[] {
    return [...this.known.values()].sort((a, b) => a.seq - b.seq);
  }

  at(seq: number): Version | undefined {
    return this.known.get(seq);
  }

  /** A new copy of a version whose content we have kept. */
  copyOf(seq: number): ViewCopy | undefined {
    const { text, legs = [] } = this.known.get(seq) ?? {};
    if (text === undefined) return undefined;
    const copy = new ViewCopy(this.view.subject);
    copy.hold(JSON.parse(text));
    copy.legs = legs;
    copy.bytes = text.length;
    return copy;
  }

  /** Holds a copy against what other paths to its version gave. It throws if they disagree. */
  judge(copy: ViewCopy, recorder: Recorder): void {
    const small = copy.bytes <= LARGEST_KEPT_BYTES;
    const tag = small ? versionTagIn(member(copy.json, 'meta', 'vtag'))?.tag : copy.version;
    const version = { seq: copy.seq, tag, legs: copy.legs, text: small ? JSON.stringify(copy.json) : undefined };
    const earlier = this.known.get(copy.seq);
    if (!small) recorder.note(PATHS, `Of ${copy.resource.id}, which is over 4 MiB, only the tags were compared.`);
    if (earlier) this.judgePaths(earlier, version, copy, recorder);
    else {
      this.judgeTag(version, copy, recorder);
      this.keep(version);
    }
  }

  private judgePaths(earlier: Version, later: Version, copy: ViewCopy, recorder: Recorder): void {
    // A patch is the likelier culprit, so a snapshot says what is expected.
    const isSwapped = later.legs.length === 1 && earlier.legs.length > 1;
    const [trusted, doubted] = isSwapped ? [later, earlier] : [earlier, later];
    const tags = { path: ['meta', 'vtag', 'tag'], expected: trusted.tag, actual: doubted.tag };
    const contents = this.contentsOf(earlier, later, copy);
    if (isSwapped) contents?.reverse();
    const { kind } = copy.resource;
    const difference =
      (contents && kind.differs(...contents)) ??
      (earlier.tag === later.tag ? contents && otherTagIn(...contents, kind.tagMember) : tags);
    if (difference && this.view.possibleRemakes > this.remakesBefore) throw this.view.markClosed();
    if (difference) throw recorder.fatal(PATHS, this.disagreement(trusted, doubted, difference, recorder));
    const compared = earlier.text !== undefined && later.text !== undefined;
    if (compared && pathText(earlier.legs) !== pathText(later.legs)) recorder.pass(PATHS);
  }

  private disagreement(trusted: Version, doubted: Version, difference: Difference, recorder: Recorder): Flaw {
    const { subject, window } = this.view;
    const [first, second] = [pathText(trusted.legs), pathText(doubted.legs)];
    const ways = first === second ? `twice by ${first}` : `by ${second} and held against ${first}`;
    const flaw = flawOf(difference, `version ${doubted.seq} of ${show(subject.resource.id)}, reached ${ways}`);
    const paths = [
      { legs: trusted.legs, value: show(difference.expected) },
      { legs: doubted.legs, value: show(difference.actual) },
    ];
    const graph = { startSeq: window.start, endSeq: Math.max(window.end, doubted.seq), paths };
    const evidence = recorder.evidence?.();
    return { ...flaw, evidence: evidence && { ...evidence, graph } };
  }

  private judgeTag(version: Version, copy: ViewCopy, recorder: Recorder): void {
    const { resource } = copy;
    const tagged = this.all.filter(({ tag }) => tag !== undefined);
    if (resource.accepts || version.tag === undefined || tagged.length === 0) return;
    const namesake = tagged.findLast(({ tag }) => tag === version.tag);
    const contents = namesake && this.contentsOf(namesake, version, copy);
    const difference = contents && resource.kind.differs(...contents);
    const where = `the versions ${namesake?.seq} and ${version.seq} of ${show(resource.id)} both have the tag ${show(version.tag)}`;
    if (difference) this.reusedTags.push({ ...flawOf(difference, where), evidence: recorder.evidence?.() });
    else recorder.pass(TAG_IDENTIFIES);
  }

  /** Undefined if they are the same text, or cannot be compared. */
  private contentsOf(earlier: Version, later: Version, copy: ViewCopy): [Content, Content] | undefined {
    if (later.text === undefined || earlier.text === later.text) return undefined;
    const [before, now] = [this.copyOf(earlier.seq)?.content, copy.content];
    const isSound = (content?: Content): content is Content => content !== undefined && !content.damage;
    return isSound(before) && isSound(now) ? [before, now] : undefined;
  }

  private keep(version: Version): void {
    this.known.set(version.seq, version);
    this.keptBytes += version.text?.length ?? 0;
    for (const [seq, { text = '' }] of this.known) {
      if (this.known.size <= MOST_VERSIONS && this.keptBytes <= MOST_KEPT_BYTES) return;
      this.known.delete(seq);
      this.keptBytes -= text.length;
    }
  }
}
