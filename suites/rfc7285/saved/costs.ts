import type { JsonObject, Recorder, Resource } from '../../../harness/index.ts';
import { isObject, member, pointer, show, stringsIn } from '../../../harness/index.ts';
import type { SavedAnswer, SavedMessage, SavedSession } from '../../../harness/saved/index.ts';
import { checkAnswer } from '../../../harness/saved/index.ts';
import { canonical } from '../checks/endpoints/properties.ts';
import { isRoundingMatter, meets } from '../messages/constraints.ts';
import { type CostContent, isCosts } from '../messages/costs.ts';
import { costTypeIn } from '../messages/meta.ts';
import { judgePidName } from '../messages/names.ts';
import type { NetworkMap } from '../messages/network-map.ts';
import { hasCostType } from '../resources/capabilities.ts';
import { costMap } from '../resources/cost-map.ts';
import { endpointCost } from '../resources/endpoint-cost.ts';
import { filteredCostMap } from '../resources/filtered-cost-map.ts';
import { constraintIn } from './inputs.ts';
import { limitOf, mapNamedBy } from './maps.ts';

const COST_MEMBERS = ['cost-map', 'endpoint-cost-map'];

/** The message, or the part of one, that holds costs. */
export function costsIn({ parts }: SavedMessage): { meta: unknown; values: unknown[] } | undefined {
  const dataOf = (part: unknown): unknown => COST_MEMBERS.map((name) => member(part, name)).find(Boolean);
  const part = parts.find(dataOf);
  const meta = member(part, 'meta');
  if (!part) return undefined;
  return {
    meta,
    get values() {
      return Object.values(dataOf(part) as object).flatMap((row) => Object.values(row ?? {}));
    },
  };
}

export function fitsCosts(resource: Resource, { json }: SavedMessage): boolean {
  if (!resource.is(costMap, filteredCostMap, endpointCost)) return true;
  const type = costTypeIn(member(json, 'meta', 'cost-type'));
  const map = member(json, 'meta', 'dependent-vtags', 0, 'resource-id');
  const hasMap = resource.is(endpointCost) || typeof map !== 'string' || resource.uses.includes(map);
  return hasMap && (!type || hasCostType(resource, type));
}

function limitOn(
  side: string,
  { member: name, costs }: CostContent,
  input: JsonObject,
  map?: NetworkMap,
): (name: string) => boolean {
  if (name === 'endpoint-cost-map') {
    const endpoints = canonical(member(input, 'endpoints', side));
    return limitOf(endpoints, () => !endpoints.some((endpoint) => endpoint.includes('/')));
  }
  const known = map?.groups ?? new Set([...costs.sources, ...costs.destinations]);
  return limitOf(member(input, 'pids', side), (pid) => known.has(pid));
}

function judgePairs(content: CostContent, input: JsonObject, map: NetworkMap | undefined, recorder: Recorder): void {
  const rule =
    content.member === 'cost-map' ? 'rfc7285/11.3.2.6/only-asked-pairs' : 'rfc7285/11.5.1.6/only-asked-pairs';
  const wantsSource = limitOn('srcs', content, input, map);
  const wantsDestination = limitOn('dsts', content, input, map);
  content.costs.forEach((src, dst) => {
    if (wantsSource(src) && wantsDestination(dst)) return;
    recorder.fail(rule, () => ({
      message: `the answer has the pair ${show(src)} to ${show(dst)}, which was not asked for`,
      path: pointer([content.member, src, dst]),
    }));
  });
}

function judgeConstraints(content: CostContent, input: JsonObject, recorder: Recorder): void {
  const rule = content.member === 'cost-map' ? 'rfc7285/11.3.2.6/constraints' : 'rfc7285/11.5.1.3/constraints';
  const constraints = stringsIn(input.constraints).flatMap((text) => constraintIn(text) ?? []);
  // With these, a constraint is about another cost than the one that came.
  if (constraints.length === 0 || content.arrays || input['testable-cost-types'] !== undefined) return;
  content.costs.forEach((src, dst, value) => {
    if (Number.isNaN(value) || meets(value, constraints) || isRoundingMatter(value, constraints)) return;
    recorder.fail(rule, () => ({
      message: `the cost from ${show(src)} to ${show(dst)} is ${value}, which does not meet the constraints`,
      expected: show(input.constraints),
      path: pointer([content.member, src, dst]),
    }));
  });
}

/** Holds costs against the request for them. */
export function judgeAsked(content: CostContent, answer: SavedAnswer, session: SavedSession): void {
  const { input, message } = answer;
  if (!input || content.damage) return;
  const recorder = session.recorderFor(message);
  judgePairs(content, input, mapNamedBy(answer, session), recorder);
  judgeConstraints(content, input, recorder);
}

/** A run finds a misspelt name by its absence from the network map. */
function judgePidNames({ parts }: SavedMessage, recorder: Recorder): void {
  const rows = parts.map((part) => member(part, 'cost-map')).find(isObject) ?? {};
  const destinations = new Set<string>();
  for (const [src, row] of Object.entries(rows)) {
    judgePidName(recorder, src, ['cost-map', src]);
    for (const dst of isObject(row) ? Object.keys(row) : []) {
      if (!destinations.has(dst)) judgePidName(recorder, dst, ['cost-map', src, dst]);
      destinations.add(dst);
    }
  }
}

export async function judgeCosts(answer: SavedAnswer, session: SavedSession): Promise<void> {
  if (!isCosts(answer.content)) return;
  await checkAnswer(['rfc7285/11.2.3.6/known-pids'], answer, session);
  if (answer.content.member === 'cost-map' && !mapNamedBy(answer, session))
    judgePidNames(answer.message, session.recorderFor(answer.message));
  judgeAsked(answer.content, answer, session);
}
