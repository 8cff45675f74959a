import type { Context, Difference, Follower, Query } from '../../../harness/index.ts';
import {
  Blocked,
  Dropped,
  fingerprintOf,
  flawOf,
  member,
  pointer,
  readableTags,
  show,
  Untested,
  whole,
} from '../../../harness/index.ts';
import type { Costs, MapState } from '../../../schemas/state.ts';
import { isCosts } from '../messages/costs.ts';
import { withoutSuffixes } from '../messages/names.ts';
import { isMap } from '../messages/network-map.ts';
import type { MapResource } from '../resources/network-map.ts';
import { changerOf } from './changer.ts';
import type { CostSource } from './reading.ts';
import { costsAgainst, mapAgainst } from './shown.ts';

const PRECISION = 'rfc7285/11.3.2.3/double-precision';
const TAG = 'rfc7285/6.3/tag-follows-content';

/** The answer from before a change, and the one that a wrong change leaves. Any more come from the server itself. */
const MOST_VERSIONS = 2;

interface Unshown {
  query: Query;
  difference: Difference;
}

const isSinglePrecision = (sent: number, held: number): boolean => Math.abs(sent - held) <= Math.abs(sent) * 1e-6;

function isFewerDigits(sent: number, held: number): boolean {
  const digits = String(held).split('.')[1]?.length ?? 0;
  return !Number.isInteger(sent) && Math.abs(sent - held) < 10 ** -digits;
}

/** Sets the state of one network map, and waits until the server's own answers show it. */
export class DrivenMap<Role = string> {
  private readonly full: Query;
  private readonly costs: { query: Query; source: CostSource }[];

  constructor(
    readonly map: MapResource,
    sources: CostSource[],
    readonly follower: Follower<Role>,
    private readonly context: Context,
  ) {
    this.full = follower.query(map);
    this.costs = sources.map((source) => ({ source, query: follower.query(source.resource, source.input) }));
  }

  /** False if the server cannot hold the state. */
  async send(state: MapState, words: string): Promise<boolean> {
    this.follower.announce(words);
    if (await changerOf(this.context).set([[this.map, state]])) return true;
    this.follower.announce('the driver refused that state');
    return false;
  }

  /** Puts the first of these states in place that the server can hold, and gives it. */
  async startFrom(states: MapState[]): Promise<MapState> {
    for (const state of states) {
      if (!(await changerOf(this.context).set([[this.map, state]]))) continue;
      await this.awaitShown(state, 'the state to start from');
      return state;
    }
    throw new Dropped('The driver takes no state for us to start from.');
  }

  /** Afterwards every query of the follower has a fresh answer. */
  async awaitShown(state: MapState, words: string): Promise<void> {
    const changer = changerOf(this.context);
    const start = performance.now();
    const versions = new Map<Query, Set<string>>();
    if (await this.poll(state, versions)) {
      // The server may have changed its data by itself just then, so the state gets a second chance.
      await this.send(state, 'the same state again');
      const mismatch = await this.poll(state, versions);
      if (mismatch && [...versions.values()].some(({ size }) => size > MOST_VERSIONS)) {
        const source = this.costs.find(({ query }) => (versions.get(query)?.size ?? 0) > MOST_VERSIONS)?.source;
        const where = source ? `, as the ${source.type.metric} of ${source.resource.id} does` : '';
        throw changer.stopDriving(
          `The data of ${this.map.id} also changes by itself${where}: turn that off to use a driver.`,
        );
      }
      if (mismatch) throw this.blame(mismatch, words);
    } else this.context.clock.slowestChangeMs = Math.max(this.context.clock.slowestChangeMs, performance.now() - start);
    changer.shown ||= this.own.some(({ changed }) => changed);
    this.judgeTag();
  }

  private get own(): Query[] {
    return [this.full, ...this.costs.map(({ query }) => query)];
  }

  /** Asks until the answers show the state, and otherwise gives where they do not. `versions` gets each wrong answer. */
  private async poll(state: MapState, versions: Map<Query, Set<string>>): Promise<Unshown | undefined> {
    const { follower, context, own } = this;
    let late = false;
    const cancel = context.clock.deadline(() => {
      late = true;
    }, follower.waitMs);
    try {
      await follower.refresh();
      let mismatch = this.mismatchWith(state, late);
      const atOnce = !mismatch;
      for (let pause = 2; mismatch; pause = Math.min(2 * pause, 100)) {
        this.noteVersions(versions);
        if (late) return mismatch;
        await follower.waitForEvent(pause);
        await follower.refresh(own);
        mismatch = this.mismatchWith(state, late);
      }
      if (!atOnce) await follower.refresh(follower.queries.filter((query) => !own.includes(query)));
      return undefined;
    } finally {
      cancel();
    }
  }

  private noteVersions(versions: Map<Query, Set<string>>): void {
    for (const query of this.own) {
      const seen = versions.get(query) ?? new Set<string>();
      if (query.fresh) versions.set(query, seen.add(fingerprintOf(query.resource.kind, query.fresh)));
    }
  }

  private judgeTag(): void {
    const { previous, fresh, changed } = this.full;
    const [before, now] = [previous, fresh].map((answer) => answer && readableTags(answer)[0]?.tag);
    if (!changed || !fresh || now === undefined) return;
    const flaw = {
      message: `the tag ${show(now)} came with two different contents`,
      expected: 'a new tag for new content',
    };
    this.context.expect
      .about(this.map.id)
      .of(fresh, TAG)
      .that(before !== now, { ...flaw, path: '/meta/vtag/tag' });
  }

  /** A server can compute a metric with a suffix, such as a statistic, from the bare one. */
  private mayFollow({ type }: CostSource, state: MapState): boolean {
    const bare = withoutSuffixes(type.metric, this.map.site);
    return bare !== type.metric && member(state.costs, bare) !== undefined;
  }

  private mismatchWith(state: MapState, late: boolean): Unshown | undefined {
    const { observations, expect } = this.context;
    const changer = changerOf(this.context);
    if (this.full.lost) throw this.full.lost;
    const fresh = this.full.fresh && whole(this.full.fresh);
    const difference = isMap(fresh) ? mapAgainst(state['network-map'], fresh.map) : undefined;
    if (difference) return { query: this.full, difference };
    for (const { query, source } of this.costs) {
      const costs = member(state.costs, source.type.metric) as Costs | undefined;
      const answer = query.fresh;
      if (!costs || !isCosts(answer) || answer.damage || answer.loss || this.mayFollow(source, state)) continue;
      const ranks = source.type.mode === 'ordinal';
      // A coarse rounding looks like the old value that is still to change, so the first one has to outlast the wait.
      const rounds = (sent: number, held: number): boolean =>
        isSinglePrecision(sent, held) || ((late || changer.rounds) && isFewerDigits(sent, held));
      const inexact = costsAgainst(costs, answer.costs, (sent, held) => ranks || sent === held);
      const wrong = inexact && costsAgainst(costs, answer.costs, (sent, held) => ranks || rounds(sent, held));
      if (wrong) return { query, difference: wrong };
      if (!inexact || changer.rounds) continue;
      changer.rounds = true;
      if (observations.failed().includes(PRECISION)) continue;
      const flaw = {
        ...flawOf({ ...inexact, detail: 'is rounded' }, 'against the state that we sent'),
        evidence: answer.evidence,
      };
      observations.fail(PRECISION, query.resource.id, '', () => flaw);
      expect.rule(PRECISION).note('Rounded costs are accepted in all later comparisons.');
    }
    return undefined;
  }

  /** A driver that does nothing looks just like a server that ignores it, so only a change that shows in part is the server's. */
  private blame({ query, difference }: Unshown, words: string): Error {
    const { own } = this;
    const { clock, expect } = this.context;
    const changer = changerOf(this.context);
    const cached = query.cachedFor(clock.timeoutMs, this.context);
    if (cached) return changer.stopDriving(cached);
    const waited = this.follower.waitMs === clock.timeoutMs ? clock.timeoutText : `${this.follower.waitMs} ms`;
    const source = query.resource.accepts && this.costs.find((each) => each.query === query)?.source;
    const where = pointer(difference.path) + (source ? ` of ${source.type.metric}` : '');
    const unseen = `it accepted a state (${words}) that ${query.resource.id} did not show at ${where} within ${waited}`;
    if (this.follower.waitMs < clock.timeoutMs && !own.some(({ changed }) => changed))
      return new Untested(`The driver is slow: ${unseen}.`);
    const rule = query === this.full ? 'rfc7285/11.2.1.6/all-pids' : 'rfc7285/11.2.3.6/all-costs';
    const known = this.context.observations.failureAmong([rule], [query.resource.id]);
    if (known) return changer.stopDriving(known.message);
    if (!changer.shown || !own.some(({ changed }) => changed)) return changer.blameDriver(unseen);
    const flaw = flawOf(
      difference,
      `${waited} after the driver accepted a state (${words}), the answer differs from it`,
    );
    expect
      .about(query.resource.id)
      .rule(rule)
      .fail({ ...flaw, evidence: query.fresh?.evidence }, 'state');
    return new Blocked(rule, query.resource.id);
  }
}
