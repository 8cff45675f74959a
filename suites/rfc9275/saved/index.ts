// Saved path vectors, and the requests for them.

import type { Kind } from '../../../harness/index.ts';
import { pointer, show, stringsIn } from '../../../harness/index.ts';
import type { SavedAnswer, SavedInput, SavedMessage, SavedRules, SavedSession } from '../../../harness/saved/index.ts';
import { checkTags, savedRules } from '../../../harness/saved/index.ts';
import { expectErrorFor, judgeSavedTags, POSTS_INPUT } from '../../rfc7285/saved/index.ts';
import { MULTIPART } from '../../rfc8895/index.ts';
import { VECTOR_KINDS } from '../checks/subjects.ts';
import { announcedProperties, PROPERTY_NAMES } from '../messages/capabilities.ts';
import { multipartCostMap, NETWORK_MAP_TAG } from '../resources/multipart-cost-map.ts';
import { pathVectorKindOf } from '../resources/saved.ts';

function kindOf(answer: SavedMessage): Kind | undefined {
  return answer.mediaType === MULTIPART ? pathVectorKindOf(answer.original, answer.contentType) : undefined;
}

function judgeInput(saved: SavedInput): void {
  const { resource, input, recorder } = saved;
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

async function judgeAnswer(answer: SavedAnswer, session: SavedSession): Promise<void> {
  if (!answer.resource.is(multipartCostMap)) return;
  await checkTags([NETWORK_MAP_TAG], answer, session);
  await judgeSavedTags(NETWORK_MAP_TAG, answer, session);
}

const saved: SavedRules = { kindOf, judgeInput, judgeAnswer };

export const amendments = [savedRules.with(saved)];
