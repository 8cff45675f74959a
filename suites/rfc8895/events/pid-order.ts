import { type Content, member, type Recorder, show } from '../../../harness/index.ts';
import { isCosts, networkMap } from '../../rfc7285/index.ts';
import { ORDER } from './order.ts';
import type { SubstreamCopy } from './substream-copy.ts';

const REMEMBERED = 100;

const hasPid = (map: SubstreamCopy, pid: string): boolean => member(map.json, 'network-map', pid) !== undefined;

/** Catches the wrong order that tags hide: costs for a new PID under the old tag, then the map, and then the new tag. */
export class PidOrder {
  /** PIDs that got costs while the network map lacked them. They are no fault of order unless the map brings them. */
  private early: { pid: string; costs: SubstreamCopy }[] = [];

  observe(copy: SubstreamCopy, written: Content | undefined, all: SubstreamCopy[], recorder: Recorder): void {
    if (copy.resource.kind === networkMap) this.mapCame(copy, recorder);
    else if (copy.events > 1 && isCosts(written) && written.member === 'cost-map') {
      const { sources, destinations } = written.costs;
      this.costsCame(copy, new Set([...sources.filter((src) => written.costs.hasRow(src)), ...destinations]), all);
    }
  }

  /** For when the stream is quiet: a PID that comes after that belongs to another change. */
  forget(): void {
    this.early = [];
  }

  private mapCame(map: SubstreamCopy, recorder: Recorder): void {
    const late = this.early.find(({ pid, costs }) => costs.resource.uses.includes(map.resource.id) && hasPid(map, pid));
    if (!late) return;
    this.forget();
    recorder.fail(ORDER, {
      message: `the PID ${show(late.pid)} came to ${show(map.resource.id)} after its costs in ${show(late.costs.resource.id)}`,
      expected: 'the network map first',
    });
  }

  private costsCame(costs: SubstreamCopy, pids: Set<string>, all: SubstreamCopy[]): void {
    const [named] = costs.tags;
    const maps = all.filter(
      ({ resource, removed, stopped }) =>
        resource.kind === networkMap && resource.id === named?.resourceId && !removed && !stopped,
    );
    // Costs that name another version lag or lead, which their tag shows.
    if (!maps.some(({ tags }) => tags[0]?.tag === named?.tag) || maps.some(({ broken }) => broken)) return;
    for (const pid of pids) {
      if (this.early.length < REMEMBERED && !maps.some((map) => hasPid(map, pid))) this.early.push({ pid, costs });
    }
  }
}
