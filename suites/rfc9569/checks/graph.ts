import type { Context, Resource } from '../../../harness/index.ts';
import { check, eachOf, expanded, mismatchOf, NotExercised, orOnce, unlessUntested } from '../../../harness/index.ts';
import { shortened } from '../../rfc8895/index.ts';
import { hasReadableContent } from '../messages/items.ts';
import { servedBy, tips } from '../resources/tips.ts';
import { DISTINCT, viewOpenerOf } from '../views/opener.ts';
import { REOPENED } from '../views/view.ts';
import { type ViewClient, viewOf } from '../views/view-client.ts';
import { CopyJudge, LATEST } from './shared/copy-judge.ts';
import { byOpenRequest, judgeRecommendations, LATEST_SNAPSHOT, OPEN_RULES } from './shared/recommendations.ts';
import { OPENING_RULES, SNAPSHOT_RULES, STEP_RULES } from './shared/rules.ts';
import { firstSubject, firstView, followableBy, nothingServed, subjectFor } from './shared/subjects.ts';
import { MOST_STEPS, survey } from './shared/survey.ts';

async function compareLatest(client: ViewClient, context: Context): Promise<void> {
  const { service, resource, input } = client.subject;
  const copy = await client.latest();
  const fresh = await context.data.sample(resource, input);
  const judge = context.own(() => new CopyJudge(service, context));
  const feed = judge.follow(client, copy);
  judge.follower.query(resource, input).fresh = fresh;
  // The data may have changed since, and then the view has to follow.
  if (mismatchOf(copy, fresh, context)) feed.start();
  await judge.judge();
}

/** Opens the views of two inputs of a resource, if it has two whose answers differ. */
async function openTwoInputs(service: Resource, resource: Resource, context: Context): Promise<boolean> {
  const subject = await subjectFor(service, resource, context);
  const input = shortened(subject.input ?? {});
  const answers = [
    await context.data.sample(resource, subject.input),
    await context.data.sample(resource, input),
  ] as const;
  if (!resource.kind.differs(...answers)) return false;
  await viewOpenerOf(context).usualView(subject);
  await viewOpenerOf(context).usualView({ ...subject, input });
  return true;
}

export const graphChecks = [
  check(
    LATEST,
    expanded(eachOf(tips), (service) => orOnce(servedBy(service))),
    {
      sends: `An open request for each resource in "uses", and requests for its first snapshot, for up to ${MOST_STEPS} steps, and for some further snapshots and shortcuts.`,
      expects: 'One content for each version, whatever the path, and in the last version what the resource answers.',
      also: [...OPENING_RULES, ...SNAPSHOT_RULES, ...STEP_RULES],
      needs: ([service], context) => unlessUntested(() => firstSubject(service, context)),
    },
    async ([service, resource], context) => {
      if (!resource) throw nothingServed(service);
      const client = await viewOf(await subjectFor(service, resource, context), context);
      await survey(client);
      if (followableBy(service).includes(resource)) return compareLatest(client, context);
      const what = hasReadableContent(resource) ? 'an IRD' : `the type ${resource.mediaType.slice(0, 80)}`;
      context.expect.notExercised(`We do not compare the versions of ${what}.`);
    },
  ),

  check(
    DISTINCT,
    eachOf(tips),
    {
      sends: 'Open requests for two resources, and for two inputs of one resource.',
      expects: 'A URI for each view.',
      needs: firstSubject,
    },
    async (service, context) => {
      const first = await firstSubject(service, context);
      const others = followableBy(service).filter((resource) => resource !== first.resource);
      for (const resource of others.slice(0, 1))
        await viewOpenerOf(context).usualView(await subjectFor(service, resource, context));
      for (const resource of followableBy(service).filter(({ accepts }) => accepts))
        if (await unlessUntested(() => openTwoInputs(service, resource, context))) return;
      if (others.length === 0)
        throw new NotExercised(`${service.id} serves one resource, with one input that we know.`);
    },
  ),

  check(
    LATEST_SNAPSHOT,
    eachOf(tips),
    {
      sends: 'Open requests with no tag, an invented one, the current one and an older one.',
      expects: 'The latest snapshot as the edge to start with, or an edge out of the version with our tag.',
      also: [...OPEN_RULES.slice(1), REOPENED],
      needs: firstSubject,
    },
    async (service, context) => {
      const client = await firstView(service, context);
      await unlessUntested(() => client.snapshot(client.window.start));
      await unlessUntested(() => client.latest());
      await judgeRecommendations(client, byOpenRequest);
    },
  ),
];
