import type { Context, JsonObject, Resource } from '../../../harness/index.ts';
import { check, eachOf, isSuccess, unlessUntested } from '../../../harness/index.ts';
import { carriesError } from '../../rfc7285/index.ts';
import type { GraphAddress } from '../messages/view-uri.ts';
import { openRequest, tips } from '../resources/tips.ts';
import { postTo } from '../views/summaries.ts';
import type { ViewClient } from '../views/view-client.ts';
import { byNextEdge, judgeRecommendations, NEXT_RULES, NEXT_WITHOUT_TAG } from './shared/recommendations.ts';
import { REFUSAL_RULES, SUMMARY_RULES } from './shared/rules.ts';
import { firstSubject, firstView } from './shared/subjects.ts';

/** A view that has answered a valid request for the next edge. */
async function answeringView(service: Resource, context: Context): Promise<ViewClient> {
  const client = await firstView(service, context);
  const { noNextEdge } = client.edges.quirks;
  if (noNextEdge) throw noNextEdge;
  return client;
}

async function expectRefused(
  client: ViewClient,
  message: JsonObject,
  what: string,
  address?: GraphAddress,
): Promise<void> {
  const { view, context } = client;
  const reply = await postTo(view, message, context, { faulty: what, address });
  const expect = context.expect.of(reply);
  if (isSuccess(reply) && !carriesError(reply))
    expect.fail({ message: `${what} was served`, expected: 'a 4xx status', actual: String(reply.status) });
  else if (client.edges.judgeRefusal(reply, what)) expect.pass();
}

export const nextEdgeChecks = [
  check(
    NEXT_WITHOUT_TAG,
    eachOf(tips),
    {
      sends: 'Requests for the next edge with no tag, an invented one, the current one and an older one.',
      expects: 'A merge patch that recommends a snapshot, or an edge out of the version with our tag.',
      also: [...SUMMARY_RULES, ...NEXT_RULES.slice(1)],
      needs: firstSubject,
    },
    async (service, context) => {
      const client = await answeringView(service, context);
      await unlessUntested(() => client.snapshot(client.window.start));
      await unlessUntested(() => client.latest());
      await judgeRecommendations(client, byNextEdge);
    },
  ),

  check(
    'rfc9569/7.4.1/faulty-request',
    eachOf(tips),
    {
      sends: 'Requests for the next edge with another "resource-id", with an "input", and with a number as "tag".',
      expects: 'A 4xx status.',
      also: REFUSAL_RULES,
      needs: firstSubject,
    },
    async (service, context) => {
      const client = await answeringView(service, context);
      const { resource, input } = client.subject;
      const valid = openRequest(resource);
      const other = service.uses.find((id) => id !== resource.id) ?? context.random.word();
      const what = 'a request for the next edge with';
      await expectRefused(client, { 'resource-id': other }, `${what} another "resource-id"`);
      await expectRefused(client, { ...valid, input: input ?? { pids: [] } }, `${what} an "input"`);
      await expectRefused(client, { ...valid, tag: 4711 }, `${what} a number as "tag"`);
      // A closed view would have refused them too.
      await client.summary();
    },
  ),

  check(
    'rfc9569/7.4.2/unknown-view',
    eachOf(tips),
    {
      sends: 'A request for the next edge to the URI of a view with random letters added.',
      expects: 'A 4xx status.',
      also: REFUSAL_RULES,
      needs: firstSubject,
    },
    async (service, context) => {
      const client = await answeringView(service, context);
      const { root, query } = client.view.addresses[0] as GraphAddress;
      const letters = context.random.word(12);
      // The letters must not become part of the host, and a view that is named in a query keeps its name.
      const address = { root: root.replace(/(?<=\/\/[^/]+\/.*[^/]|^\/.*[^/])(?=\/+ug$)/, letters), query };
      if (address.root === root || query !== '')
        return context.expect.notExercised('The view URI has no path that we could vary.');
      await expectRefused(
        client,
        openRequest(client.subject.resource),
        'a request to a view that never existed',
        address,
      );
    },
  ),
];
