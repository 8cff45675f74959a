// Saved path vectors, and the requests for them.

import type { Kind } from '../../../harness/index.ts';
import { member, misshapen, pointer, show, stringsIn } from '../../../harness/index.ts';
import type { SavedAnswer, SavedInput, SavedMessage, SavedRules, SavedSession } from '../../../harness/saved/index.ts';
import { checkTags, savedRules } from '../../../harness/saved/index.ts';
import { costTypeIn, isCosts } from '../../rfc7285/index.ts';
import { asksForCosts, expectErrorFor, judgeSavedTags, POSTS_INPUT } from '../../rfc7285/saved/index.ts';
import { MULTIPART } from '../../rfc8895/index.ts';
import { VECTOR_KINDS } from '../checks/subjects.ts';
import { announcedProperties, PROPERTY_NAMES } from '../messages/capabilities.ts';
import { isPathVector, readVectors, VECTORS } from '../messages/vectors.ts';
import { multipartCostMap, NETWORK_MAP_TAG } from '../resources/multipart-cost-map.ts';
import { pathVectorKindOf } from '../resources/saved.ts';

function kindOf(answer: SavedMessage): Kind | undefined {
  return answer.mediaType === MULTIPART ? pathVectorKindOf(answer.original, answer.contentType) : undefined;
}

/** A request that stands alone is taken for one to a plain resource, to which this member is unknown. */
function judgeLoneNames({ input, recorder }: SavedInput): void {
  const names = input[PROPERTY_NAMES];
  if (names === undefined || (Array.isArray(names) && stringsIn(names).length === names.length)) return;
  recorder.fail(POSTS_INPUT, misshapen([PROPERTY_NAMES], names, 'a list of property names'));
}

function judgeInput(saved: SavedInput): void {
  const { resource, input, recorder, kind, exchange } = saved;
  const isPlain = asksForCosts(saved) && !VECTOR_KINDS.some((each) => each === kind);
  if (isPlain && !resource && !exchange.response) judgeLoneNames(saved);
  if (!resource?.is(...VECTOR_KINDS)) return;
  const announced = new Set(announcedProperties(resource));
  for (const [at, name] of stringsIn(input[PROPERTY_NAMES]).entries()) {
    if (announced.has(name)) continue;
    const message = `${show(resource.id)} does not announce the property ${show(name)}`;
    recorder.fail(POSTS_INPUT, { message, path: pointer([PROPERTY_NAMES, at]) });
    const what = `${show(name)} in "${PROPERTY_NAMES}"`;
    expectErrorFor(saved, { rule: 'rfc9275/7.2.3/refuses-unannounced', what, codes: ['E_INVALID_FIELD_VALUE'] });
  }
}

/** A vector part that was saved without the rest of its answer. */
function judgeLoneVectors({ content, message }: SavedAnswer, session: SavedSession): void {
  if (!isCosts(content) || content.damage) return;
  const recorder = session.recorderFor(message);
  readVectors(content, recorder);
  const type = costTypeIn(member(content.meta, 'cost-type'));
  if (content.extended || !type || !isPathVector(type)) return;
  // Costs that are all numbers have been read into a table, and not kept as they came.
  content.costs.forEach((src, dst, value) => {
    recorder.fail(VECTORS, () => misshapen([content.member, src, dst], value, 'an array of element names'));
  });
}

async function judgeAnswer(answer: SavedAnswer, session: SavedSession): Promise<void> {
  if (!answer.resource.is(...VECTOR_KINDS)) judgeLoneVectors(answer, session);
  if (!answer.resource.is(multipartCostMap)) return;
  await checkTags([NETWORK_MAP_TAG], answer, session);
  await judgeSavedTags(NETWORK_MAP_TAG, answer, session);
}

const saved: SavedRules = { kindOf, judgeInput, judgeAnswer };

export const amendments = [savedRules.with(saved)];
