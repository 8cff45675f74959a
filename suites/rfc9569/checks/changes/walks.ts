// Generated walks through a graph, each held against the plain steps.
import type { Arbitrary } from 'fast-check';
import type { Context, FastCheck, Resource } from '../../../../harness/index.ts';
import { campaign, NotExercised, shrinkingBy, Untested, unlessUntested } from '../../../../harness/index.ts';
import { PATHS } from '../../views/versions.ts';
import { type ViewClient, viewOf } from '../../views/view-client.ts';
import { followableBy, liveliestOf, subjectFor } from '../shared/subjects.ts';
import { shareOfRuns } from './polled-views.ts';
import { driveSomeChanges } from './some-changes.ts';

export const WALKS = 'graph walks';

/** It counts back from the last version, so that it fits a view with other numbers. */
interface Walk {
  resource: string;
  /** How many versions before the last it ends. */
  before: number;
  /** How many versions each edge after its snapshot spans. */
  hops: number[];
}

export const WALK_SCHEMA = {
  type: 'object',
  required: ['resource', 'before', 'hops'],
  properties: {
    resource: { type: 'string' },
    before: { type: 'integer', minimum: 0, maximum: 1000 },
    hops: { type: 'array', maxItems: 100, items: { type: 'integer', minimum: 1, maximum: 1000 } },
  },
};

/** Walks stay within so many of the last versions. With a driver, we first make about as many. */
const DEPTH = 10;

const lengthOf = (hops: number[]): number => hops.reduce((sum, hop) => sum + hop, 0);

function describe({ resource, before, hops }: Walk): { words: string; steps: number } {
  const edges = hops.map((hop) => (hop === 1 ? 'a step' : `a shortcut over ${hop} steps`));
  const snapshot = `of ${resource}, take the snapshot ${before + lengthOf(hops)} versions before the last`;
  return { words: [snapshot, ...edges].join('; '), steps: hops.length + 1 };
}

function* simpler(walk: Walk): Generator<Walk> {
  const { before, hops } = walk;
  if (hops.length > 0) {
    yield { ...walk, hops: hops.slice(1) };
    yield { ...walk, hops: hops.slice(0, -1), before: before + (hops.at(-1) as number) };
  }
  if (before > 0) yield { ...walk, before: 0 };
  for (const [at, hop] of hops.entries()) if (hop > 1) yield { ...walk, hops: hops.with(at, hop - 1) };
}

function walksIn(fc: FastCheck, resource: string, depth: number): Arbitrary<Walk> {
  const hops = fc.array(fc.integer({ min: 1, max: Math.min(depth, 4) }), { minLength: 1, maxLength: depth });
  const walks = hops.chain((all) => {
    const fitting = all.filter((_, at) => lengthOf(all.slice(0, at + 1)) <= depth);
    return fc.nat(depth - lengthOf(fitting)).map((before) => ({ resource, before, hops: fitting }));
  });
  return shrinkingBy(fc, walks, simpler);
}

/** An edge that the view does not offer is replaced by its steps. */
async function take(client: ViewClient, { before, hops }: Walk): Promise<void> {
  const end = client.window.end - before;
  const origin = end - lengthOf(hops);
  if (origin < client.window.start)
    throw new NotExercised(`The window of ${client.subject.resource.id} is too short for the walk.`);
  const plain = await client.reach(Math.max(client.window.start, origin - 1));
  if (!plain || !(await client.stepTo(plain, end))) return;
  const copy = (await client.snapshot(origin)) ?? client.versions.copyOf(origin);
  if (!copy) return;
  for (const hop of hops) {
    const edge = { from: copy.seq, to: copy.seq + hop };
    if (!(await client.take(copy, edge)) && !(await client.stepTo(copy, edge.to))) return;
  }
}

async function resourceFor(service: Resource, context: Context): Promise<Resource> {
  const { replay } = context.options;
  if (!replay) return liveliestOf(service, context);
  const { resource } = replay.input as Walk;
  const found = followableBy(service).find(({ id }) => id === resource);
  if (!found) throw new Untested(`The case is about ${JSON.stringify(resource)}, which ${service.id} does not serve.`);
  return found;
}

export async function walkGraph(service: Resource, context: Context): Promise<void> {
  const { options, site, observations } = context;
  const resource = await resourceFor(service, context);
  const subject = await subjectFor(service, resource, context);
  const windowSize = async (): Promise<number> => {
    const { window } = await viewOf(subject, context);
    return window.end - window.start;
  };
  if (options.driver) await unlessUntested(() => driveSomeChanges(resource, DEPTH, context, windowSize));
  const depth = Math.min(DEPTH, await windowSize());
  if (depth === 0) return;
  await campaign<Walk>(
    {
      name: WALKS,
      generate: (fc) => walksIn(fc, resource.id, depth),
      run: async (walk, inner) => take(await viewOf(subject, inner), walk),
      describe,
      share: 0.1 / site.all(service.kind).length,
      shareOfRuns: shareOfRuns(service),
    },
    context,
    options.replay ? [] : observations.failed().filter((id) => id !== PATHS),
  );
}
