// Judges the copies of path vectors once their stream is quiet. Their pairs are the concern of RFC 8895.
import type { Context, Expect, Flaw, Follower, Query, RequirementId } from '../../../harness/index.ts';
import { flawOf, Observations, Recorder, show } from '../../../harness/index.ts';
import type { SubstreamCopy, UpdateStream } from '../../rfc8895/index.ts';
import { elementsOf, expectMembers, expectVectorTag } from '../messages/agreement.ts';
import type { VectorContent } from '../messages/answer.ts';
import { elementDifference } from '../messages/compare.ts';

export const PARTS_AGREE = 'rfc9275/9.3/parts-agree';
const TAGS_AGREE = 'rfc9275/9.3/tags-agree';
const SAME_ELEMENTS = 'rfc9275/9.3/same-elements';
const SAME_IDS = 'rfc9275/9.3/same-content-ids';
export const STREAM_RULES: RequirementId[] = [PARTS_AGREE, TAGS_AGREE, SAME_ELEMENTS, SAME_IDS];

/** With the rule that an answer breaks by the same fault. */
const ON_ANSWERS: [RequirementId, RequirementId][] = [
  [PARTS_AGREE, 'rfc9275/7.2.6/each-element'],
  [TAGS_AGREE, 'rfc9275/7.2.6/names-vector-tag'],
];
const POLL_MS = 100;

interface Watched {
  copy: SubstreamCopy;
  query: Query;
  /** Whether its elements were those of a fresh answer at the end of the last round. */
  matched: boolean;
  eventsBefore: number;
}

const heldBy = ({ copy }: Watched): VectorContent | undefined => copy.content as VectorContent | undefined;
const freshFor = ({ query }: Watched): VectorContent | undefined => query.fresh as VectorContent | undefined;

function hasFreshPairs(watched: Watched): boolean {
  const [held, fresh] = [heldBy(watched), freshFor(watched)];
  return held !== undefined && fresh !== undefined && !watched.copy.resource.kind.differs(fresh, held);
}

function elementFlaw(watched: Watched): Flaw | undefined {
  const difference = elementDifference(freshFor(watched) as VectorContent, heldBy(watched) as VectorContent);
  return difference && flawOf(difference, `the copy of ${show(watched.copy.resource.id)} differs from a fresh answer`);
}

/** A change of routes or of properties leaves the pairs as they were. */
function hasMoved(watched: Watched): boolean {
  if (watched.copy.events > watched.eventsBefore) return true;
  return watched.matched && hasFreshPairs(watched) && elementFlaw(watched) !== undefined;
}

export class QuietCopies {
  /** Whether any copy has been judged after an update. */
  sawUpdate = false;
  private readonly watched: Watched[];

  constructor(
    private readonly stream: UpdateStream,
    private readonly follower: Follower,
    private readonly context: Context,
  ) {
    this.watched = [...stream.copies.values()].map((copy) => ({
      copy,
      query: follower.query(copy.resource, copy.subscription.input),
      matched: false,
      eventsBefore: copy.events,
    }));
    follower.otherSigns.push(() => this.watched.some(hasMoved));
  }

  /** Call it once the first data has come, and after each change. False if a copy stays behind in its pairs. */
  async judge(): Promise<boolean> {
    const isQuiet = await this.settle();
    const current = this.watched.filter(hasFreshPairs);
    for (const watched of current) {
      if (watched.copy.events > watched.eventsBefore || !this.isRight(watched)) this.conclude(watched, isQuiet);
      watched.matched = !elementFlaw(watched);
      watched.eventsBefore = watched.copy.events;
    }
    this.follower.startNextRound();
    return current.length === this.watched.length;
  }

  /** Waits until all copies are right, or else for a whole wait. Gives whether the stream was quiet by then. */
  private async settle(): Promise<boolean> {
    const { follower, stream, context } = this;
    let late = false;
    const cancel = context.clock.deadline(() => {
      late = true;
    }, follower.waitMs);
    try {
      for (let polledAt = performance.now(); !this.watched.every((each) => this.isRight(each)); ) {
        if (late) return performance.now() - stream.last.data >= follower.waitMs / 4;
        await follower.waitForEvent(POLL_MS);
        if (performance.now() - polledAt < POLL_MS) continue;
        await this.refresh();
        polledAt = performance.now();
      }
      return true;
    } finally {
      cancel();
    }
  }

  /** Fresh answers that do not match each other say nothing about a copy. */
  private async refresh(): Promise<void> {
    const before = this.watched.map(freshFor);
    await this.follower.refresh(this.watched.map(({ query }) => query));
    for (const [at, watched] of this.watched.entries()) {
      const [earlier, now] = [before[at], freshFor(watched)];
      watched.matched &&= earlier !== undefined && now !== undefined && !elementDifference(earlier, now);
    }
  }

  /** A rule that has its finding costs no further wait. */
  private isRight(watched: Watched): boolean {
    if (!hasFreshPairs(watched)) return false;
    const trial = new Observations();
    this.judgeCopy(watched, new Recorder(trial, this.stream.service.id).rule(PARTS_AGREE));
    const known = this.context.expect.recorder.observations.failed();
    return trial.failed().every((rule) => known.includes(rule));
  }

  private conclude(watched: Watched, isQuiet: boolean): void {
    const { expect } = this.context;
    const { copy } = watched;
    if (!isQuiet) {
      expect.notExercised(`${this.stream.service.id} was never quiet.`);
      return;
    }
    this.sawUpdate = true;
    const cited = expect.of({ evidence: this.stream.evidenceAt(copy.lastEvent, copy.id) });
    this.judgeCopy(watched, cited);
    if (!watched.matched)
      cited.rule(SAME_ELEMENTS).notExercised(`The elements of ${copy.resource.id} differ from answer to answer.`);
    if (copy.partPatches === 0) {
      cited.rule(SAME_IDS).notExercised('No part got a patch.');
      return;
    }
    cited.rule(SAME_IDS).that(copy.contentIds.size <= 1, {
      message: `a substream of ${show(copy.resource.id)} gets patches, and its Content-IDs change`,
      expected: 'the same Content-IDs in each full replacement',
      actual: [...copy.contentIds].slice(0, 2).join(', then '),
    });
  }

  private judgeCopy(watched: Watched, expect: Expect): void {
    const held = heldBy(watched) as VectorContent;
    const isOpen = (rule: RequirementId): boolean => {
      const related = ON_ANSWERS.flatMap(([own, other]) => (own === rule ? [other] : []));
      const cause = this.context.observations.failureAmong(related, [watched.copy.resource.id]);
      if (cause) expect.rule(rule).untested(cause.message);
      return !cause;
    };
    const elements = elementsOf(held);
    if (isOpen(PARTS_AGREE)) expectMembers(elements, expect.rule(PARTS_AGREE));
    // A property part that lacks an element has missed an update, and its tag and its values with it.
    if (elements.some(({ id }) => id === undefined)) return;
    const flaw = watched.matched ? elementFlaw(watched) : undefined;
    if (flaw) expect.rule(SAME_ELEMENTS).fail(flaw);
    else if (watched.matched && elements.length > 0) expect.rule(SAME_ELEMENTS).pass();
    if (!flaw && isOpen(TAGS_AGREE)) expectVectorTag(held, expect.rule(TAGS_AGREE));
  }
}
