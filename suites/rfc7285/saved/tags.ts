import type { Kind, RequirementId } from '../../../harness/index.ts';
import { readableTags, show } from '../../../harness/index.ts';
import type { SavedAnswer, SavedSession } from '../../../harness/saved/index.ts';
import { checkAnswer } from '../../../harness/saved/index.ts';
import { costMap } from '../resources/cost-map.ts';
import { endpointProperty } from '../resources/endpoint-property.ts';
import { filteredCostMap } from '../resources/filtered-cost-map.ts';
import { filteredNetworkMap } from '../resources/filtered-network-map.ts';

const TAG_RULES = new Map<Kind, RequirementId>([
  [filteredNetworkMap, 'rfc7285/11.3.1.6/vtag'],
  [costMap, 'rfc7285/11.2.3.6/dependent-vtag'],
  [filteredCostMap, 'rfc7285/11.3.2.6/dependent-vtag'],
  [endpointProperty, 'rfc7285/11.4.1.6/dependent-vtags'],
]);

export async function judgeNamedVersions(answer: SavedAnswer, session: SavedSession): Promise<void> {
  const { resource } = answer;
  const { kind } = resource;
  const rule = TAG_RULES.get(kind) ?? kind.dependencyRule;
  if (!rule) return;
  if (TAG_RULES.has(kind) || !resource.standIn) await checkAnswer([rule], answer, session);
  await judgeSavedTags(rule, answer, session);
}

/** Only a mismatch that lasts would fail, and that takes a server. Where a map is seen to change, it says nothing. */
export async function judgeSavedTags(rule: RequirementId, answer: SavedAnswer, session: SavedSession): Promise<void> {
  const {
    resource: { kind },
    content,
    message,
  } = answer;
  if (message.saved.isEvent) return;
  for (const [at, { resourceId, tag }] of readableTags(content).entries()) {
    const [saved, other] = session.versions.get(resourceId)?.keys() ?? [];
    if (saved === undefined || other !== undefined || saved === tag) continue;
    await session.findings.under({ doubt: 'unless the map changed between the two messages' }, () =>
      session.recorderFor(message).fail(rule, {
        message: `the answer names the tag ${show(tag)}, and the saved ${show(resourceId)} has ${show(saved)}`,
        path: kind.tagMember === 'vtag' ? '/meta/vtag/tag' : `/meta/${kind.tagMember}/${at}/tag`,
      }),
    );
  }
}
