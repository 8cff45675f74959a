import type { Answer, Context, Expect, JsonObject, Resource } from '../../../harness/index.ts';
import { Blocked, check, eachOf, NotExercised, narrowed, resources, show, withMember } from '../../../harness/index.ts';
import type { CostContent } from '../../rfc7285/index.ts';
import {
  costMap,
  costTypeJson,
  eachAlone,
  endpointCost,
  expectOwnMap,
  filteredCostMap,
  ignoringRefusal,
  mapOf,
  refusedWith,
} from '../../rfc7285/index.ts';
import { EMPTY } from '../messages/agreement.ts';
import { ANSWER_RULES, type VectorContent } from '../messages/answer.ts';
import {
  announcedProperties,
  BANDWIDTH,
  offersVectors,
  otherCostTypes,
  PERSISTENT_ID,
  PROPERTY_NAMES,
} from '../messages/capabilities.ts';
import { vectorsText } from '../messages/compare.ts';
import { ASKED, BANDWIDTH_RULE, NO_NULL, PERSISTENT_RULES } from '../messages/elements.ts';
import { PATH_VECTOR, readVectors, VECTOR_RULES, VECTORS } from '../messages/vectors.ts';
import type { VectorResource } from '../resources/multipart.ts';
import { multipartCostMap, NETWORK_MAP_TAG } from '../resources/multipart-cost-map.ts';
import { eachThat, eachVectorResource, vectorRequest } from './subjects.ts';

const NEW_TAG = 'rfc9275/7.2.6/tag-follows-vectors';
const MOST_ALONE = 8;
const REPEATS = 4;

const hasElements = ({ vectors }: VectorContent): boolean => vectors.some(({ names }) => names.length > 0);

/** Says why the rules on the values of properties have nothing to judge, where they have not. */
function explainUnseen(resource: VectorResource, given: Set<string>, expect: Expect): void {
  const announced = announcedProperties(resource);
  const rulesOf = {
    [BANDWIDTH]: [BANDWIDTH_RULE, NO_NULL] as const,
    [PERSISTENT_ID]: [...PERSISTENT_RULES, NO_NULL] as const,
  };
  for (const [name, rules] of Object.entries(rulesOf)) {
    for (const rule of given.has(name) ? [] : rules) {
      if (announced.includes(name)) expect.rule(rule).notExercised(`No element of ${resource.id} had "${name}".`);
      else expect.rule(rule).notOffered(`${resource.id} does not announce "${name}".`);
    }
  }
}

async function expectAskedProperties(resource: VectorResource, context: Context): Promise<void> {
  const { expect, answers } = context;
  const usual = await vectorRequest(resource, context);
  const announced = announcedProperties(resource);
  const alone = announced.length > 1 ? announced.slice(0, MOST_ALONE).map((name) => [name]) : [];
  const given = new Set<string>();
  let sawElement = false;
  for (const names of [undefined, [], ...alone, ...(announced.length > 0 ? [announced] : [])]) {
    await eachAlone(context, async () => {
      const what = names ? `with ${show(names, 200)} as "${PROPERTY_NAMES}"` : `with no "${PROPERTY_NAMES}"`;
      const answer = await answers.ask(resource, withMember(usual, [PROPERTY_NAMES], names)).catch(refusedWith(what));
      const { members } = answer.properties;
      if (members instanceof Blocked) throw members;
      if (members.size === 0) return;
      sawElement = true;
      for (const properties of members.values()) for (const name of Object.keys(properties)) given.add(name);
      // An announced property that was not asked for has failed on its way in.
      expect.of(answer).pass();
    });
  }
  if (sawElement && announced.length > 0 && !announced.some((name) => given.has(name)))
    expect.note(`No element had a value for any announced property: ${show(announced, 200)}.`);
  explainUnseen(resource, given, expect);
}

function expectNewTags(answers: Answer<VectorContent>[], expect: Expect): void {
  const tagged = answers.filter(({ vectorTag, complete }) => vectorTag && complete);
  for (const [at, answer] of tagged.entries()) {
    for (const earlier of tagged.slice(0, at).filter((each) => vectorsText(each) !== vectorsText(answer))) {
      const tag = answer.vectorTag?.tag;
      expect.of(answer, NEW_TAG).that(tag !== earlier.vectorTag?.tag, {
        message: `the tag ${show(tag)} came with two different vector parts`,
        expected: 'a new tag for other vectors',
        path: '/meta/vtag/tag',
      });
    }
  }
}

function forOnePair(input: JsonObject, [src, dst]: string[]): JsonObject {
  return { ...input, [input.endpoints ? 'endpoints' : 'pids']: { srcs: [src], dsts: [dst] } };
}

/** The vectors of a resource that is not multipart. */
async function plainVectors(resource: Resource<CostContent>, context: Context): Promise<Answer<CostContent>> {
  const { data, answers, random } = context;
  if (!resource.accepts) return data.sample(resource);
  const [input] = await resource.kind.requests(resource, { answers, data, random }, { costType: PATH_VECTOR });
  const answer = await answers.ask(resource, input).catch(ignoringRefusal);
  if (!answer) throw new NotExercised(`${resource.id} refuses a request for path vectors.`);
  return answer;
}

export const answerChecks = [
  check(
    ASKED,
    eachVectorResource,
    {
      sends: 'Requests with no list of properties, an empty list, each announced property alone, and all of them.',
      expects: 'An answer to each, in which no element has a property that was not asked for.',
      also: ANSWER_RULES,
    },
    expectAskedProperties,
  ),

  check(
    EMPTY,
    eachThat((resource) => otherCostTypes(resource).length > 0, 'has another cost type'),
    {
      sends: 'A request for another cost type, with every property.',
      expects: 'Both parts, and no member in the second.',
    },
    async (resource, { answers, valid }) => {
      const [type] = otherCostTypes(resource).map(costTypeJson);
      await answers.ask(resource, { ...(await valid(resource)), 'cost-type': type });
    },
  ),

  check(
    NETWORK_MAP_TAG,
    eachOf(multipartCostMap),
    {
      sends: 'A valid request, and a GET to the network map that the resource uses.',
      expects: 'The present tag of that map, and nothing else, in "dependent-vtags" of the vector part.',
    },
    async (resource, context) => {
      // Without its map there is nothing to compare, whatever the resource answers.
      mapOf(resource);
      await expectOwnMap(resource, await context.valid(resource), context);
    },
  ),

  check(
    'rfc9275/11/fresh-names',
    eachVectorResource,
    {
      sends: `One request up to ${REPEATS} times, and then one for a single pair.`,
      expects: 'Other names in some answer, and other tags for other vectors.',
      also: [NEW_TAG],
    },
    async (resource, context) => {
      const { expect, answers } = context;
      const input = await vectorRequest(resource, context);
      const first = await answers.need(resource, input);
      const seen = [first];
      const repeatsFirst = (): boolean => seen.every((answer) => vectorsText(answer) === vectorsText(first));
      while (seen.length < REPEATS && repeatsFirst()) seen.push(await answers.need(resource, input));
      if (hasElements(first)) {
        expect.of(first).that(!repeatsFirst(), {
          message: `${REPEATS} answers to one request have the same vectors, name for name`,
          expected: 'new names in each answer, such as random ones',
        });
      }
      const [some] = first.vectors;
      const single = some && (await answers.ask(resource, forOnePair(input, some.place)).catch(ignoringRefusal));
      expectNewTags(single ? [...seen, single] : seen, expect);
    },
  ),

  check(
    VECTORS,
    narrowed(
      resources('costs', [costMap, filteredCostMap, endpointCost]),
      'No resource but multipart ones lists the path vector cost type.',
      offersVectors,
    ),
    {
      sends: 'A request for path vectors to each resource that lists them and is not multipart.',
      expects: 'Arrays of well-spelt names.',
      also: VECTOR_RULES,
    },
    async (resource, context) => {
      const answer = await plainVectors(resource, context);
      readVectors(answer, context.expect.of(answer).recorder);
    },
  ),
];
