import { type Check, check, type Scope } from '../../../harness/checks/check.ts';
import { each, expanded, narrowed } from '../../../harness/checks/scopes.ts';
import type { JsonObject } from '../../../harness/json/values.ts';
import { BASE_ERRORS, rulesOf } from '../../../harness/messages/errors.ts';
import type { Resource } from '../../../harness/site/resource.ts';
import type { RequirementId } from '../../../requirements/catalogue.ts';
import { eachCostQuery } from '../subjects.ts';

/** `faults` gives the members that make a valid request faulty, by the words for the fault. */
function refuses(rule: RequirementId, scope: Scope<Resource>, faults: Record<string, JsonObject>): Check {
  const description = {
    sends: `After a valid request, one with ${Object.keys(faults).join(', and one with ')}.`,
    expects: 'A 4xx.',
    also: rulesOf(BASE_ERRORS),
  };
  const cases = expanded(scope, () => Object.entries(faults));
  return check(rule, cases, description, async ([resource, [fault, members]], { expect, answers, valid }) => {
    const what = `a request with ${fault}`;
    const reply = await answers.refuses(resource, { ...(await valid(resource)), ...members }, what);
    expect
      .of(reply)
      .that(reply.refused, { message: `${what} was served`, expected: 'a 4xx status', actual: String(reply.status) });
  });
}

/** Requests that the RFC forbids a client to send, without naming the answer. */
export const clientFaultChecks = [
  refuses(
    'rfc7285/11.3.2.3/refuses-constraints',
    narrowed(
      eachCostQuery,
      'Each resource that could announce constraints does.',
      (resource, site) =>
        // Where the capabilities are lost, they may have announced constraints.
        [undefined, false].includes(resource.capability('cost-constraints') as boolean) &&
        (resource.costTypeNames.length > 0 || !site.costTypeFailure(resource)),
    ),
    { 'a constraint, which the resource does not announce': { constraints: ['le 5'] } },
  ),
  refuses('rfc7285/11.4.1.3/refuses-unannounced', each.endpointProperty, {
    'a property that is not announced': { properties: ['priv:never-announced-4711'] },
  }),
  refuses('rfc7285/11.4.1.3/refuses-empty-lists', each.endpointProperty, {
    'an empty "properties"': { properties: [] },
    'an empty "endpoints"': { endpoints: [] },
  }),
  refuses('rfc7285/11.5.1.3/refuses-both-empty', each.endpointCost, {
    'empty "srcs" and "dsts"': { endpoints: { srcs: [], dsts: [] } },
    'neither "srcs" nor "dsts"': { endpoints: {} },
  }),
];
