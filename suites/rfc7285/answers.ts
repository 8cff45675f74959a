import { type Check, check, type Scope } from '../../harness/checks/check.ts';
import { each } from '../../harness/checks/scopes.ts';
import { CONTENT_RULES } from '../../harness/messages/content.ts';
import { ANSWER_RULES } from '../../harness/site/answers.ts';
import type { Resource } from '../../harness/site/resource.ts';
import type { RequirementId } from '../../requirements/catalogue.ts';
import { eachCostType } from './subjects.ts';

const expects = 'An answer in the media type and the format of the resource. Every answer of the run is judged so.';
const POST_RULES: RequirementId[] = [...ANSWER_RULES, 'rfc7285/8.3.3/see-other'];

function get(scope: Scope<Resource>, what: string, rules: RequirementId[]): Check {
  const description = { sends: `A GET to each ${what}.`, expects, also: [...ANSWER_RULES, ...rules] };
  return check('rfc7285/9.2.2/serves-get', scope, description, async (resource, { data }) => {
    await data.sample(resource);
  });
}

function post(scope: Scope<Resource>, what: string, rules: RequirementId[]): Check {
  const description = { sends: `A valid POST to each ${what}.`, expects, also: [...POST_RULES, ...rules] };
  return check('rfc7285/9.2.2/serves-post', scope, description, async (resource, { data, valid }) => {
    await data.sample(resource, await valid(resource));
  });
}

function postEachCostType(scope: Scope<Resource>, what: string, rules: RequirementId[]): Check {
  const sends = `A valid POST to each ${what}, for each of its numerical and ordinal cost types.`;
  return check(
    'rfc7285/9.2.2/serves-post',
    eachCostType(scope),
    { sends, expects, also: [...POST_RULES, ...rules] },
    async ([resource, costType], { data, valid }) => {
      await data.sample(resource, await valid(resource, costType && { costType }));
    },
  );
}

/** These only ask. The harness judges each answer on its way in. */
export const answerChecks = [
  get(each.networkMap, 'network map', CONTENT_RULES['network-map']),
  get(each.costMap, 'full cost map', CONTENT_RULES['cost-map']),
  post(each.filteredNetworkMap, 'filtered network map', CONTENT_RULES['filtered-network-map']),
  post(each.endpointProperty, 'endpoint property resource', CONTENT_RULES['endpoint-property']),
  postEachCostType(each.filteredCostMap, 'filtered cost map', CONTENT_RULES['filtered-cost-map']),
  postEachCostType(each.endpointCost, 'endpoint cost resource', CONTENT_RULES['endpoint-cost']),
];
