import { type Check, check, eachOf, type Kind, type RequirementId } from '../../../harness/index.ts';
import { ANSWER_RULES } from '../messages/body.ts';
import { endpointCost } from '../resources/endpoint-cost.ts';
import { filteredCostMap } from '../resources/filtered-cost-map.ts';
import { eachCostType } from './shared/subjects.ts';

const expects = 'An answer in the media type and the format of the resource. Every answer of the run is judged so.';
const rulesFor = ({ accepts, rules }: Kind): RequirementId[] => [
  ...ANSWER_RULES,
  ...(accepts ? (['rfc7285/8.3.3/see-other'] as const) : []),
  ...rules,
];

/** It only asks. The harness judges each answer on its way in. */
export function answerChecksFor(kind: Kind): Check[] {
  if (kind.rules.length === 0) return [];
  const rule = kind.accepts ? 'rfc7285/9.2.2/serves-post' : 'rfc7285/9.2.2/serves-get';
  const sends = `${kind.accepts ? 'A valid POST' : 'A GET'} to each ${kind.title}.`;
  return [
    check(rule, eachOf(kind), { sends, expects, also: rulesFor(kind) }, async (resource, { data, valid }) => {
      await data.sample(resource, kind.accepts ? await valid(resource) : undefined);
    }),
  ];
}

export const answerChecks = [filteredCostMap, endpointCost].map((kind) =>
  check(
    'rfc7285/9.2.2/serves-post',
    eachCostType(eachOf(kind)),
    {
      sends: `A valid POST to each ${kind.title}, for each of its numerical and ordinal cost types.`,
      expects,
      also: rulesFor(kind),
    },
    async ([resource, costType], { data, valid }) => {
      await data.sample(resource, await valid(resource, costType && { costType }));
    },
  ),
);
