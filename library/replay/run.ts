import { gated, type Options, run } from '../../harness/index.ts';
import type { FuzzCase, Result } from '../../schemas/result.ts';
import { suites } from '../../suites/index.ts';
import { mergeReplays, type Replayed } from './merge.ts';

/** Runs each case by itself, since a driver's data and the streams of one must not reach the next. */
export async function replayAll(
  cases: FuzzCase[],
  options: Options,
  onReplayed?: (replayed: Replayed) => void,
): Promise<Result> {
  if (cases.length === 1) return run(suites, { ...options, replay: cases[0] });
  const replayed: Replayed[] = [];
  const until = performance.now() + (options.maxTimeMs ?? Number.POSITIVE_INFINITY);
  for (const replay of cases) {
    const maxTimeMs = options.maxTimeMs && Math.max(1, Math.round(until - performance.now()));
    const result = await run(suites, { ...options, replay, maxTimeMs, require: [], requireAll: [] });
    replayed.push({ replay, result });
    onReplayed?.({ replay, result });
    if (result.aborted || result.unrestored || options.signal?.aborted || performance.now() >= until) break;
  }
  return gated(mergeReplays(replayed, cases.length - replayed.length), options);
}
