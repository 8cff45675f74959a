import type { Context, Description, Focus, Resource, Scope, Subscription } from '../../../harness/index.ts';
import { allThatCanBeHad, check, eachOf, Follower, NotExercised, narrowed, Untested } from '../../../harness/index.ts';
import {
  adviceFor,
  costMap,
  costSourcesOn,
  DrivenMap,
  defaultMapOf,
  type Edit,
  mapsUsedBy,
  playEdits,
  pullTrigger,
  watch,
  workingState,
} from '../../rfc7285/index.ts';
import {
  expectData,
  FULL_REPLACEMENT,
  listedBy,
  obstacleTo,
  openerOf,
  scriptFor,
  updateStream,
  withData,
} from '../../rfc8895/index.ts';
import { offersVectors } from '../messages/capabilities.ts';
import { PARTS_AGREE, QuietCopies, STREAM_RULES } from './quiet-copies.ts';
import { VECTOR_KINDS } from './subjects.ts';

/** Between them, they take a vector away, bring one back, change a cost and add a PID. */
const EDITS: Edit['kind'][] = ['remove a cost', 'restore a cost', 'set a cost', 'add a PID'];
const MOST_TRIGGERED = 3;
const NO_FOCUS: Focus = { pids: [], endpoints: [], bound: 0 };

const vectorsOn = (service: Resource): Resource[] =>
  listedBy(service).filter((resource) => resource.is(...VECTOR_KINDS) && offersVectors(resource));

const eachCarrying: Scope<Resource> = narrowed(
  eachOf(updateStream),
  'No update stream carries path vectors.',
  (service) => vectorsOn(service).length > 0,
);

const common = {
  expects: 'Once the stream is quiet, two parts that agree, with the elements of a fresh answer under any names.',
  also: STREAM_RULES,
  streams: 1,
  async needs(service, context) {
    await withData(service, context);
    await allThatCanBeHad(vectorsOn(service), (resource) => obstacleTo(service, resource, context));
    // Copies that fall behind would only cost another wait.
    const failure = context.observations.failureAmong([FULL_REPLACEMENT, 'rfc8895/6.7.2/copy-current'], [service.id]);
    if (failure) throw failure;
  },
} satisfies Partial<Description<Resource>>;

/** One substream for each resource, with a request that it serves. */
async function subscribe(service: Resource, focus: Focus, follower: Follower, context: Context): Promise<QuietCopies> {
  const wanted = await allThatCanBeHad(vectorsOn(service), async (resource): Promise<Subscription> => {
    const obstacle = await obstacleTo(service, resource, context);
    if (obstacle) throw obstacle;
    const [input] = resource.kind.requestsAbout(resource, await context.valid(resource), focus);
    return { id: `paths${service.uses.indexOf(resource.id)}${context.random.word(4)}`, resource, input };
  });
  if (wanted.length === 0) throw new Untested(`${service.id} brings no data for its path vectors.`);
  const add = await follower.answerable(wanted);
  const stream = await openerOf(context).open(service, add);
  await expectData(
    stream,
    add.map(({ id }) => id),
    FULL_REPLACEMENT,
    context,
  );
  follower.follow(stream, () => undefined);
  await follower.refresh();
  return new QuietCopies(stream, follower, context);
}

function explainUnseen(reason: string, { expect }: Context): void {
  for (const rule of STREAM_RULES) expect.rule(rule).notExercised(reason);
}

/** `changes` calls `judge` after each change. */
async function follow(
  copies: QuietCopies,
  context: Context,
  changes: (judge: () => Promise<boolean>) => Promise<unknown>,
): Promise<void> {
  let isCurrent = await copies.judge();
  if (isCurrent) {
    await changes(async () => {
      isCurrent = await copies.judge();
      return isCurrent;
    });
  }
  if (!isCurrent) context.expect.untested('A copy never had the pairs of a fresh answer, which RFC 8895 judges.');
  if (!copies.sawUpdate) explainUnseen('No change that we saw led to an update of path vectors.', context);
}

async function followDriven(service: Resource, context: Context): Promise<void> {
  const map = vectorsOn(service).flatMap(mapsUsedBy)[0] ?? defaultMapOf(context.site);
  if (!map) throw new NotExercised('There is no network map to change.');
  const state = await workingState(map, context);
  const script = scriptFor(state, context.random.word(6));
  const follower = new Follower(context);
  const driven = new DrivenMap(map, costSourcesOn(map).slice(0, 1), follower, context);
  const start = await driven.startFrom([script.start, state]);
  const edits = EDITS.flatMap((kind) => script.edits.find((edit) => edit.kind === kind) ?? []);
  const copies = await subscribe(service, { ...script, bound: 0 }, follower, context);
  await follow(copies, context, (judge) => playEdits(driven, [start], edits, context, judge));
}

/** Blurred answers hide a change that a stream leaves out, so some maps are followed beside them. */
function followerOfMaps(context: Context): Follower {
  const follower = new Follower(context);
  for (const map of [defaultMapOf(context.site) ?? [], context.site.all(costMap).slice(0, 1)].flat())
    follower.query(map);
  return follower;
}

export const streamChecks = [
  check(
    PARTS_AGREE,
    eachCarrying,
    {
      ...common,
      sends: `With a driver: ${EDITS.length} changes, while a stream follows each path vector resource.`,
      phase: 'alone',
      enabled: ({ driver }) => driver !== undefined,
    },
    followDriven,
  ),
  check(
    PARTS_AGREE,
    eachCarrying,
    {
      ...common,
      sends: `With a trigger: calls to it until ${MOST_TRIGGERED} changes have come.`,
      phase: 'alone',
      enabled: ({ trigger }) => trigger !== undefined,
    },
    async (service, context) => {
      const follower = followerOfMaps(context);
      const copies = await subscribe(service, NO_FOCUS, follower, context);
      let changes = 0;
      await follow(copies, context, (judge) =>
        pullTrigger(follower, context, 0, async () => (await judge()) && ++changes < MOST_TRIGGERED),
      );
    },
  ),
  check(
    PARTS_AGREE,
    eachCarrying,
    { ...common, sends: 'With --watch: nothing, while a stream follows them.', enabled: ({ watchMs }) => watchMs > 0 },
    async (service, context) => {
      const follower = followerOfMaps(context);
      const copies = await subscribe(service, NO_FOCUS, follower, context);
      await follow(copies, context, (judge) => watch(follower, context, judge));
    },
  ),
  check(
    PARTS_AGREE,
    eachCarrying,
    {
      sends: 'With no driver, trigger or --watch: nothing.',
      expects: 'Nothing: the rules about change stay untested.',
      also: STREAM_RULES,
      enabled: ({ driver, trigger, watchMs }) => !driver && !trigger && watchMs === 0,
    },
    (_, context) => explainUnseen(adviceFor(context), context),
  ),
];
