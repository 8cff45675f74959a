// Goes along the edges of a graph, so that each path to a version is compared with the others.
import { unlessUntested } from '../../../../harness/index.ts';
import { hasReadableContent } from '../../messages/items.ts';
import type { Edge, Window } from '../../messages/summary.ts';
import { CONTINUITY, stepOutOf, type ViewClient } from '../../views/view-client.ts';

/** A longer window is sampled: half as many steps at its start, and some anywhere. */
export const MOST_STEPS = 64;
const RANDOM_STEPS = 16;
/** Of the snapshots and of the shortcuts that need not exist. */
const MOST_OPTIONAL = 4;

/** Takes the snapshot of the start, and the steps from there. Where that is not possible, it asks for each step alone. */
async function walkFromStart(client: ViewClient, { start }: Window, last: number): Promise<void> {
  const copy = await unlessUntested(() => client.snapshot(start));
  if (copy) await unlessUntested(() => client.stepTo(copy, last));
  const reached = copy ? copy.seq + 1 : start;
  for (let from = reached; from < last; from++) await unlessUntested(() => client.item(stepOutOf(from)));
}

async function sampleSteps(client: ViewClient, from: number, end: number): Promise<void> {
  const { random, expect } = client.context;
  const chosen = [...Array.from({ length: RANDOM_STEPS }, () => from + random.below(end - from)), end - 1];
  for (const seq of new Set(chosen)) {
    const copy = await client.snapshot(seq);
    await (copy ? client.take(copy, stepOutOf(seq)) : client.item(stepOutOf(seq)));
  }
  const taken = MOST_STEPS / 2 + new Set(chosen).size;
  const size = (end - client.window.start + 1).toLocaleString('en');
  expect
    .rule(CONTINUITY)
    .note(`The window of ${client.subject.resource.id} holds ${size} versions, so we sampled ${taken} steps.`);
}

function shortcutsAmong(seqs: number[]): Edge[] {
  return seqs.flatMap((from) => seqs.filter((to) => to > from + 1).map((to) => ({ from, to })));
}

async function takeOptionalEdges(client: ViewClient): Promise<void> {
  const { versions, window, context } = client;
  const seqs = versions.all.map(({ seq }) => seq).filter((seq) => seq >= window.start);
  const later = seqs.slice(1);
  for (const seq of [...context.random.some(later.slice(0, -1), MOST_OPTIONAL - 1), ...later.slice(-1)])
    await client.snapshot(seq);
  for (const edge of context.random.some(shortcutsAmong(seqs), MOST_OPTIONAL)) {
    const copy = versions.copyOf(edge.from);
    if (copy) await client.take(copy, edge);
  }
}

/** Takes the edges that the window cannot do without, and some of the others. */
export async function survey(client: ViewClient): Promise<void> {
  const { window } = client;
  const isSampled = window.end - window.start > MOST_STEPS;
  const last = isSampled ? window.start + MOST_STEPS / 2 : window.end;
  await walkFromStart(client, window, last);
  if (isSampled) await unlessUntested(() => sampleSteps(client, last, window.end));
  if (hasReadableContent(client.subject.resource)) await unlessUntested(() => takeOptionalEdges(client));
}
