import type { Answer, Context, JsonObject, RequestGenerator, RequirementId } from '../../../harness/index.ts';
import {
  Blocked,
  campaign,
  check,
  fuzzing,
  heldInCase,
  intact,
  NotExercised,
  pointer,
  show,
} from '../../../harness/index.ts';
import { ignoringRefusal, selectedBy } from '../../rfc7285/index.ts';
import { judgeAgreement } from '../messages/agreement.ts';
import { ANSWER_RULES, type VectorContent } from '../messages/answer.ts';
import { ASKED, judgeAskedProperties } from '../messages/elements.ts';
import { perhapsExtended } from '../resources/generators.ts';
import type { VectorResource } from '../resources/multipart.ts';
import { multipartCostMap } from '../resources/multipart-cost-map.ts';
import { eachVectorResource, vectorRequest } from './subjects.ts';

const SELECTED = 'rfc9275/7.2.3/selected-pairs';
const NAME = 'pairs and properties';
/** Further requests would only find the faults of these again. */
const REQUEST_RULES: RequirementId[] = [
  'rfc7285/11.3.2.6/only-asked-pairs',
  'rfc7285/11.3.2.6/ignores-unknown-pids',
  'rfc7285/11.3.2.3/empty-lists',
  'rfc7285/11.3.2.3/repeated-pids',
  'rfc7285/11.5.1.6/only-asked-pairs',
  'rfc7285/9.2.2/serves-post',
  'rfc9275/9.2/multi-cost',
  'rfc9275/9.4/calendars',
  ASKED,
];

type VectorAnswer = Answer<VectorContent>;

function expectOnlyAsked(input: JsonObject, answer: VectorAnswer, { expect }: Context): void {
  if (answer.costs.size === 0) return;
  const pairs = input.pids ?? input.endpoints;
  const isAsked = selectedBy({ pids: pairs });
  const stray = answer.costs.find((src, dst) => !isAsked(src, dst));
  expect.of(answer).none(stray ? [stray] : [], ({ src, dst }) => ({
    message: `the answer has the pair ${show(src)} to ${show(dst)}, which was not asked for`,
    expected: `only pairs of ${show(pairs, 300)}`,
    path: pointer([answer.member, src, dst]),
  }));
}

/** A pair that has a vector in one answer, and none in another whose request selects it. */
function lostPair(having: VectorContent, lacking: VectorContent, request: JsonObject): string[] | undefined {
  const selects = selectedBy(request);
  const pairs = new Set(lacking.vectors.map(({ place }) => JSON.stringify(place.slice(0, 2))));
  return having.vectors
    .map(({ place }) => place.slice(0, 2))
    .find((pair) => selects(...(pair as [string, string])) && !pairs.has(JSON.stringify(pair)));
}

async function expectUsualPairs(
  resource: VectorResource,
  input: JsonObject,
  answer: VectorAnswer,
  context: Context,
): Promise<void> {
  const usual = await vectorRequest(resource, context);
  const known = intact(await context.data.current(resource, usual));
  if (!known.complete || !answer.complete) return;
  context.data.align(known, answer);
  const lost = lostPair(known, answer, input);
  const pair = lost ?? lostPair(answer, known, usual);
  if (!pair) return;
  context.expect.of(answer).fail({
    message: `the answer ${lost ? 'lacks' : 'has'} a vector from ${show(pair[0])} to ${show(pair[1])}, unlike the answer for ${show(usual.pids, 300)}`,
    expected: 'the same pairs wherever both requests select them',
    path: pointer([answer.member, ...pair]),
  });
}

async function expectSelection(
  resource: VectorResource,
  input: JsonObject,
  answer: VectorAnswer,
  context: Context,
): Promise<void> {
  expectOnlyAsked(input, answer, context);
  // A calendar can have a pair for the sake of a later interval.
  if (resource.is(multipartCostMap) && !input.calendared) await expectUsualPairs(resource, input, answer, context);
}

async function runCase(resource: VectorResource, input: JsonObject, context: Context): Promise<void> {
  const asking = context.answers.ask(resource, input);
  // Endpoints can be lawfully refused, such as for their address type.
  const answer = resource.is(multipartCostMap) ? await asking : await asking.catch(ignoringRefusal);
  if (!answer) return;
  await expectSelection(resource, input, answer, context);
  // Reading the answer has judged this too, but only what a case records itself is shrunk.
  const { recorder } = context.expect.of(answer);
  const { members } = answer.properties;
  judgeAgreement(answer, recorder);
  if (!(members instanceof Blocked)) judgeAskedProperties(members, { recorder, resource, input });
  heldInCase(context, SELECTED, ASKED);
}

/** The request for the first two sources and destinations of the usual answer, with no properties. */
async function expectFewPairs(resource: VectorResource, context: Context): Promise<void> {
  const usual = await vectorRequest(resource, context);
  const { vectors, loss } = intact(await context.data.sample(resource, usual));
  if (vectors.length === 0) throw loss ?? new NotExercised(`${resource.id} gave no vectors.`);
  const [srcs, dsts] = [0, 1].map((side) => [...new Set(vectors.map(({ place }) => place[side]))].slice(0, 2));
  const input = { 'cost-type': usual['cost-type'], [usual.endpoints ? 'endpoints' : 'pids']: { srcs, dsts } };
  await expectSelection(resource, input, await context.answers.ask(resource, input), context);
}

export const selectionChecks = [
  check(
    SELECTED,
    eachVectorResource,
    {
      sends: 'A request for two of the sources and two of the destinations that have vectors.',
      expects: 'Vectors for just those pairs.',
      // After the checks on filters, whose faults it would find again.
      phase: 'generate',
    },
    async (resource, context) => {
      const failure = context.observations.failureAmong(REQUEST_RULES, [resource.id]);
      if (failure) throw failure;
      await expectFewPairs(resource, context);
    },
  ),

  check(
    SELECTED,
    eachVectorResource,
    {
      sends: 'Generated pairs, with any list of announced properties, and with or without the other extensions.',
      expects:
        'Just the pairs that we select ourselves, and a property part with just their elements and those properties.',
      also: ANSWER_RULES,
      phase: 'generate',
      enabled: fuzzing,
      property: {
        name: NAME,
        schema: { type: 'object', required: ['input'], properties: { input: { type: 'object' } } },
      },
    },
    async (resource, context) => {
      const { options, observations, expect } = context;
      const failure = options.replay ? undefined : observations.failureAmong(REQUEST_RULES, [resource.id]);
      if (failure) return expect.notExercised(failure.message);
      const inputs = options.replay
        ? undefined
        : await resource.kind.generator(resource, context, await vectorRequest(resource, context));
      await campaign<{ input: JsonObject }>(
        {
          name: NAME,
          generate: (fc) => perhapsExtended(resource, inputs as RequestGenerator)(fc).map((input) => ({ input })),
          run: ({ input }, inner) => runCase(resource, input, inner),
          describe: ({ input }) => ({ words: `send ${show(input, 1500)}`, steps: 1 }),
          share: options.driver || options.trigger ? 0.25 : 1,
        },
        context,
        options.replay ? [] : observations.failed(),
      );
    },
  ),
];
