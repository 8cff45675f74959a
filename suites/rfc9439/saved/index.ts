// Saved answers with performance metrics. Their values are judged by the readers of costs.

import type { Answer, RequirementId } from '../../../harness/index.ts';
import type { SavedAnswer, SavedRules, SavedSession } from '../../../harness/saved/index.ts';
import { contextFor, savedRules } from '../../../harness/saved/index.ts';
import { type CostContent, type CostQuery, isCosts } from '../../rfc7285/index.ts';
import { costTypeRules } from '../../rfc7285/saved/index.ts';
import { costTypesWithin, expectAnnouncedSources, SAME_SOURCE } from '../checks/contexts.ts';
import { expectDated } from '../checks/resources.ts';
import { DEFINITIONS, withoutStatistic } from '../messages/metrics.ts';

/** Those on a cost type that hold wherever it stands. An answer need not repeat the context that its IRD has. */
const TYPE_RULES: RequirementId[] = [
  'rfc9439/3.2/length',
  'rfc9439/3.2/statistic',
  'rfc9439/3.2/percentile',
  'rfc9439/3.1/context',
  'rfc9439/3.1/source-registered',
  'rfc9439/5.1.4/only-estimated',
  'rfc9439/6.3/routingcost-estimated',
];

/** An example can leave headers out. */
async function judgeDate(content: Answer<CostContent>, answer: SavedAnswer, session: SavedSession): Promise<void> {
  const { origin, headers } = answer.message.saved;
  const metric = costTypesWithin(content.meta)
    .map(({ json }) => String(json['cost-metric']))
    .find((each) => DEFINITIONS.has(withoutStatistic(each)));
  if (origin === 'example' || !headers || answer.exchange.isCarried || metric === undefined) return;
  const context = contextFor(answer, 'rfc9439/6.2/last-modified', session);
  await session.findings.under({ inHead: true }, () => expectDated(content, `an answer with ${metric}`, context));
}

async function judgeAnswer(answer: SavedAnswer, session: SavedSession): Promise<void> {
  if (!isCosts(answer.content) || answer.content.damage) return;
  const content = answer.content as Answer<CostContent>;
  if (!answer.resource.standIn)
    expectAnnouncedSources(answer.resource as CostQuery, content, contextFor(answer, SAME_SOURCE, session));
  await judgeDate(content, answer, session);
}

const saved: SavedRules = { judgeAnswer };

export const amendments = [savedRules.with(saved), costTypeRules.with(TYPE_RULES)];
