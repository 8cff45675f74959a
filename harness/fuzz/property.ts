import type { Arbitrary } from 'fast-check';
import type { FuzzCase } from '../../schemas/result.ts';
import type { Attempt } from '../checks/attempt.ts';
import type { Context } from '../checks/context.ts';
import { isChosen } from '../checks/runner.ts';
import { shorten } from '../json/values.ts';
import type { Options } from '../runtime/options.ts';
import { type FastCheck, Random } from '../runtime/random.ts';
import { Observations } from '../verdicts/observations.ts';
import { Blocked, Denied, NotExercised, Refused, TooLarge, Untested } from '../verdicts/outcomes.ts';
import { Recorder } from '../verdicts/recorder.ts';
import type { RequirementId } from '../verdicts/requirement.ts';

/** The server cannot hold a state of the case. */
export class Dropped extends Untested {}

/** Something that should hold for every generated input. */
export interface Property<T> {
  name: string;
  generate: (fc: FastCheck) => Arbitrary<T>;
  /** `waitMs` is how long to wait for something that has to come. */
  run: (input: T, context: Context, waitMs: number) => Promise<void>;
  describe: (input: T) => { words: string; steps: number };
  streams?: number;
  /** Its share of --fuzz-time. */
  share: number;
  /** Its share of --fuzz-runs, if it does not get them all. */
  shareOfRuns?: number;
  /** The longest that the server has taken to do right, from which shrinking takes its own, shorter wait. */
  slowestMs?: () => number;
  /** A fixed check has already failed the server, and this only looks for the smallest case, so the short wait will do. */
  proven?: boolean;
}

const BATCH = 200;
const SHRINK_TIMEOUTS = 2;
const LEAST_SHRINK_MS = 10_000;
const LEAST_WAIT_MS = 60;

export function fuzzing({ fuzzRuns, fuzzTimeMs }: Options): boolean {
  return fuzzRuns > 0 || fuzzTimeMs !== undefined;
}

/** One small case is too little to pass these rules in a whole run, but it is all that a replay speaks of. */
export function heldInCase({ options, expect }: Context, ...rules: RequirementId[]): void {
  if (options.replay) for (const rule of rules) expect.rule(rule).pass();
}

interface Failure<T> {
  input: T;
  rule: RequirementId;
  attempt: Attempt;
}

class Campaign<T> {
  /** Rules that already have their finding, or that fail whatever the input is. */
  private readonly known: Set<RequirementId>;
  private first?: Failure<T>;
  private smallest?: Failure<T>;
  private shrinkUntil = 0;
  private outOfTime = false;
  private stopped?: unknown;
  private runs = 0;

  constructor(
    private readonly property: Property<T>,
    private readonly context: Context,
    known: RequirementId[],
  ) {
    this.known = new Set(known);
  }

  async replay(original: FuzzCase): Promise<void> {
    const attempt = await this.attempt(original.input as T, this.context.clock.timeoutMs);
    const rule = attempt.draft.failed().find((id) => id === original.requirement) ?? this.brokenIn(attempt);
    this.context.tally.count('cases', this.property.name);
    if (rule) return this.report({ input: original.input as T, rule, attempt }, original.seed);
    this.context.expect.recorder.observations.absorb(attempt.draft);
    if (attempt.thrown) throw attempt.thrown;
  }

  async explore(): Promise<void> {
    const { options, expect } = this.context;
    const fc = await import('fast-check');
    const seeds = new Random(options.seed, `${this.property.name} ${expect.recorder.resource}`);
    const until = performance.now() + (options.fuzzTimeMs ?? Number.POSITIVE_INFINITY) * this.property.share;
    const runs = Math.ceil(options.fuzzRuns * (this.property.shareOfRuns ?? 1));
    const most = options.fuzzTimeMs === undefined ? runs : Number.POSITIVE_INFINITY;
    const over = (): boolean => this.stopped !== undefined || (this.runs > 0 && performance.now() >= until);
    const predicate = async (input: T): Promise<boolean> =>
      this.first ? this.shrink(input) : over() || this.tryCase(input);
    // In batches, so that a long run needs no more memory than a short one.
    while (!over() && this.runs < most) {
      const parameters = { seed: seeds.below(2 ** 31), numRuns: Math.min(BATCH, most - this.runs), unbiased: true };
      const { errorInstance } = await fc.check(fc.asyncProperty(this.property.generate(fc), predicate), parameters);
      const { first, smallest = first } = this;
      if (!first || !smallest) {
        if (errorInstance) throw errorInstance;
        continue;
      }
      await this.conclude(first, smallest);
      if (this.context.levelOf(first.rule) === 'MUST') return;
      // A warning must not hide a failure behind it.
      this.known.add(first.rule);
      [this.first, this.smallest, this.outOfTime] = [undefined, undefined, false];
    }
    if (this.stopped) throw this.stopped;
  }

  private async conclude(first: Failure<T>, smallest: Failure<T>): Promise<void> {
    const { options, clock } = this.context;
    // A short wait can make a slow server look wrong, so the smallest case has to fail under the full one.
    const needsProof = (smallest !== first || this.property.proven) && this.property.slowestMs;
    const attempt = needsProof ? await this.attempt(smallest.input, clock.timeoutMs) : smallest.attempt;
    const proved = attempt.draft.failed().includes(first.rule);
    this.outOfTime ||= !proved;
    if (proved || !this.property.proven) this.report(proved ? { ...smallest, attempt } : first, options.seed);
  }

  private get shortWaitMs(): number {
    const { timeoutMs } = this.context.clock;
    return Math.min(timeoutMs, Math.max(LEAST_WAIT_MS, 3 * (this.property.slowestMs?.() ?? timeoutMs)));
  }

  private async attempt(input: T, waitMs: number): Promise<Attempt> {
    const { expect, trial } = this.context;
    const run = (_: unknown, inner: Context): Promise<void> => this.property.run(input, inner, waitMs);
    const attempt = await trial({
      check: { rule: expect.id, run, streams: this.property.streams },
      name: expect.recorder.resource,
      apart: true,
    }).catch((thrown): Attempt => ({ draft: new Observations(), thrown }));
    if (attempt.thrown instanceof Refused)
      new Recorder(attempt.draft, expect.recorder.resource).fail(expect.id, attempt.thrown.flaw, 'refused');
    return attempt;
  }

  private brokenIn({ draft }: Attempt): RequirementId | undefined {
    const broken = draft.failed().filter((id) => !this.known.has(id) && isChosen(id, this.context.options));
    return (
      broken.find((id) => id === this.context.expect.id) ??
      broken.find((id) => this.context.levelOf(id) === 'MUST') ??
      broken[0]
    );
  }

  private async tryCase(input: T): Promise<boolean> {
    const { tally, expect, clock, report } = this.context;
    const start = performance.now();
    const waitMs = this.property.proven ? this.shortWaitMs : clock.timeoutMs;
    const attempt = await this.attempt(input, waitMs);
    const rule = this.brokenIn(attempt);
    this.runs++;
    tally.count('cases', this.property.name);
    report(`${this.property.name} on ${expect.recorder.resource}, case ${this.runs}`);
    if (rule) {
      this.first = { input, rule, attempt };
      this.shrinkUntil = performance.now() + Math.max(LEAST_SHRINK_MS, SHRINK_TIMEOUTS * clock.timeoutMs);
      return false;
    }
    // A known fault that costs a whole wait would cost one in every case.
    const [costly] = performance.now() - start >= waitMs ? attempt.draft.failed() : [];
    if (costly) this.stopped = new NotExercised(new Blocked(costly, expect.recorder.resource).message);
    else if (attempt.thrown instanceof Dropped) tally.counts.dropped++;
    else if (attempt.thrown instanceof Denied || attempt.thrown instanceof TooLarge) {
      // A smaller case may well be served.
      tally.counts.dropped++;
      expect.untested(attempt.thrown.message);
    } else if (attempt.thrown) this.stopped = attempt.thrown;
    if (!attempt.thrown) expect.recorder.observations.absorb(attempt.draft.only((id) => !this.known.has(id)));
    return true;
  }

  private async shrink(input: T): Promise<boolean> {
    const { clock, report } = this.context;
    const { rule } = this.first as Failure<T>;
    this.outOfTime ||= performance.now() > this.shrinkUntil || clock.signal.aborted;
    if (this.outOfTime) return true;
    report(`shrinking a case that breaks ${rule}`);
    const attempt = await this.attempt(input, this.shortWaitMs);
    if (!attempt.draft.failed().includes(rule)) return true;
    this.smallest = { input, rule, attempt };
    return false;
  }

  /** Straight into the run's observations, where a later interruption cannot lose it. */
  private report({ input, rule, attempt }: Failure<T>, seed: number): void {
    const { observations, expect } = this.context;
    const { resource } = expect.recorder;
    const { name } = this.property;
    const { words, steps } = this.property.describe(input);
    const label = `${name}-${resource}`.replace(/[^\w-]+/g, '-').slice(0, 100);
    const file = `cases/${label}-${new Random(0, JSON.stringify([resource, input])).word(6)}.json`;
    const found: FuzzCase = {
      format: 1,
      property: name,
      requirement: rule,
      resource,
      seed,
      words: shorten(words, 2000),
      steps,
      shrunk: !this.outOfTime,
      file,
      input,
    };
    const [group] = attempt.draft.of(rule).flaws.values();
    if (group?.kept[0]) group.kept[0] = { ...group.kept[0], case: found };
    observations.absorb(attempt.draft.only((id) => id === rule || !attempt.draft.failed().includes(id)));
  }
}

/** Runs a property on generated inputs and shrinks the first that fails, or runs the one case that is being replayed. */
export function campaign<T>(property: Property<T>, context: Context, known: RequirementId[] = []): Promise<void> {
  const run = new Campaign(property, context, known);
  return context.options.replay ? run.replay(context.options.replay) : run.explore();
}

/** An arbitrary whose values shrink as `smaller` says, for inputs in which one step depends on those before it. */
export function shrinkingBy<T>(fc: FastCheck, source: Arbitrary<T>, smaller: (value: T) => Iterable<T>): Arbitrary<T> {
  return new (class extends fc.Arbitrary<T> {
    generate(...parameters: Parameters<Arbitrary<T>['generate']>): ReturnType<Arbitrary<T>['generate']> {
      return new fc.Value(source.generate(...parameters).value, undefined);
    }
    canShrinkWithoutContext(_value: unknown): _value is T {
      return true;
    }
    shrink(value: T): ReturnType<Arbitrary<T>['shrink']> {
      return new fc.Stream(smaller(value)[Symbol.iterator]() as IterableIterator<T>).map(
        (each) => new fc.Value(each, undefined),
      );
    }
  })();
}
