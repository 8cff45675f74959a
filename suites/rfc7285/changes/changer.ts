import type { Clock, Options, Session } from '../../../harness/index.ts';
import { HookCaller, jsonDifference, perRun, Untested, unlessUntested } from '../../../harness/index.ts';
import type { Result } from '../../../schemas/result.ts';
import type { MapState, State } from '../../../schemas/state.ts';
import type { MapResource } from '../resources/network-map.ts';
import { readMapState } from './reading.ts';

const stateOf = (maps: Iterable<[MapResource, MapState]>): State => ({
  maps: Object.fromEntries([...maps].map(([{ id }, state]) => [id, state])),
});

/** Changes the server's data through its driver or trigger, and puts the first state back. */
export class Changer {
  /** Whether any change has been seen in an answer. */
  shown = false;
  /** Whether the server has been seen to round a cost that we sent. */
  rounds = false;
  private readonly options: Options;
  private readonly clock: Clock;
  private readonly read: (map: MapResource) => Promise<MapState>;
  private readonly driver?: HookCaller;
  private readonly trigger?: HookCaller;
  private readonly firsts = new Map<MapResource, Promise<MapState>>();
  private readonly touched = new Map<MapResource, MapState>();
  /** The states that the data set put in place, which the checks then start from. */
  readonly loaded = new Map<MapResource, MapState>();
  /** The driver has failed, so its word does not show that the first state is back. */
  private suspect = false;
  /** A request to the driver has had no answer, and may yet take effect. */
  private stillWorking = false;
  private tookAState = false;
  /** The words with which the driver first refused a state. */
  firstRefusal?: string;
  private faults: { driver?: Untested; trigger?: Untested } = {};

  constructor({ options, clock, answers }: Session) {
    this.options = options;
    this.clock = clock;
    this.read = (map) => readMapState(map, answers);
    this.driver = options.driver && new HookCaller(options.driver, options);
    this.trigger = options.trigger && new HookCaller(options.trigger, options);
  }

  /** What the map held before we changed it. The driver has shown that it takes this state, so it can be put back. */
  first(map: MapResource): Promise<MapState> {
    const first = this.firsts.get(map) ?? this.readAndPutBack(map);
    this.firsts.set(map, first);
    return first;
  }

  /** False if the server cannot hold the state. */
  async set(maps: [MapResource, MapState][]): Promise<boolean> {
    for (const [map] of maps) await this.first(map);
    this.clock.signal.throwIfAborted();
    if (this.faults.driver) throw this.faults.driver;
    const untouched = maps.filter(([map]) => !this.touched.has(map));
    for (const [map] of untouched) this.touched.set(map, await this.first(map));
    if ((await this.drive(stateOf(maps))) === undefined) return true;
    for (const [map] of untouched) this.touched.delete(map);
    return false;
  }

  async pull(): Promise<void> {
    this.clock.signal.throwIfAborted();
    const outcome = this.faults.trigger ? undefined : await this.trigger?.call();
    if (outcome && outcome.kind !== 'done')
      this.faults.trigger = this.clock.giveUp(
        `The trigger failed, which is no fault of the server: ${outcome.detail}.`,
      );
    if (this.faults.trigger) throw this.faults.trigger;
  }

  /** Ends all use of the driver, and makes the run incomplete. */
  blameDriver(detail: string): Untested {
    this.suspect = true;
    this.faults.driver ??= this.clock.giveUp(`The driver failed, which is no fault of the server: ${detail}.`);
    return this.faults.driver;
  }

  /** Ends all use of the driver, for a reason that is nobody's fault. */
  stopDriving(reason: string): Untested {
    this.faults.driver ??= new Untested(reason);
    return this.faults.driver;
  }

  async restore(): Promise<Result['unrestored']> {
    if (this.firstRefusal !== undefined && !this.tookAState) {
      this.blameDriver(`it took no state at all, not even the present one: ${this.firstRefusal}`);
    }
    try {
      if (this.touched.size === 0 || !this.driver) return undefined;
      const state = stateOf(this.touched);
      const outcome = await this.driver.call(JSON.stringify(state));
      if (outcome.kind === 'done' && !this.suspect) return undefined;
      if (outcome.kind === 'done') {
        if (!this.stillWorking && (await this.showsFirstState())) return undefined;
        const reason = 'The driver took the first state back, but it has failed before, so the data may still be ours.';
        return { reason, file: this.options.rescue(state) };
      }
      return {
        reason: `The driver did not take the first state back: ${outcome.detail}.`,
        file: this.options.rescue(state),
      };
    } finally {
      await Promise.all([this.driver?.close(), this.trigger?.close()]);
    }
  }

  private async showsFirstState(): Promise<boolean> {
    for (const [map, first] of this.touched) {
      const now = await unlessUntested(() => this.read(map));
      if (jsonDifference(first, now)) return false;
    }
    return true;
  }

  /** Gives the driver's words if it refuses the state. */
  private async drive(state: State): Promise<string | undefined> {
    const outcome = await (this.driver as HookCaller).call(JSON.stringify(state));
    this.stillWorking ||= outcome.kind === 'failed' && outcome.unanswered === true;
    if (outcome.kind === 'failed') throw this.blameDriver(outcome.detail);
    if (outcome.kind === 'done') {
      this.tookAState = true;
      return undefined;
    }
    this.firstRefusal ??= outcome.detail;
    return outcome.detail;
  }

  private async readAndPutBack(map: MapResource): Promise<MapState> {
    if (this.faults.driver) throw this.faults.driver;
    const first = await this.read(map);
    this.clock.signal.throwIfAborted();
    const refusal = await this.drive(stateOf([[map, first]]));
    if (refusal === undefined) return first;
    throw new Untested(
      `The driver refuses the present state of ${map.id}, so we could not put it back, and leave it alone: ${refusal}.`,
    );
  }
}

export const changerOf = perRun((session) => new Changer(session));
