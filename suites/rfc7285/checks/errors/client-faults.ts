import type { Check, JsonObject, RequirementId, Resource, Scope } from '../../../../harness/index.ts';
import { check, eachOf, expanded, narrowed } from '../../../../harness/index.ts';
import { BASE_ERRORS, rulesOf } from '../../messages/errors.ts';
import { costTypeFailure, costTypeNamesOf, otherConstraintOffers } from '../../resources/capabilities.ts';
import { endpointCost } from '../../resources/endpoint-cost.ts';
import { endpointProperty } from '../../resources/endpoint-property.ts';
import { eachCostQuery } from '../shared/subjects.ts';
import { expectRefused } from './provoke.ts';

/** `faults` gives the members that make a valid request faulty, by the words for the fault. */
function refuses(rule: RequirementId, scope: Scope<Resource>, faults: Record<string, JsonObject>): Check {
  const description = {
    sends: `After a valid request, one with ${Object.keys(faults).join(', and one with ')}.`,
    expects: 'A 4xx.',
    also: rulesOf(BASE_ERRORS),
  };
  const cases = expanded(scope, () => Object.entries(faults));
  return check(rule, cases, description, async ([resource, [fault, members]], context) =>
    expectRefused(context, resource, { ...(await context.valid(resource)), ...members }, `a request with ${fault}`),
  );
}

/** Requests that the RFC forbids a client to send, without naming the answer. */
export const clientFaultChecks = [
  refuses(
    'rfc7285/11.3.2.3/refuses-constraints',
    narrowed(
      eachCostQuery,
      'Each resource that could announce constraints does.',
      (resource, site) =>
        !otherConstraintOffers.in(site).some((isOffered) => isOffered(resource)) &&
        // Where the capabilities are lost, they may have announced constraints.
        [undefined, false].includes(resource.capability('cost-constraints') as boolean) &&
        (costTypeNamesOf(resource).length > 0 || !costTypeFailure(resource)),
    ),
    { 'a constraint, which the resource does not announce': { constraints: ['le 5'] } },
  ),
  refuses('rfc7285/11.4.1.3/refuses-unannounced', eachOf(endpointProperty), {
    'a property that is not announced': { properties: ['priv:never-announced-4711'] },
  }),
  refuses('rfc7285/11.4.1.3/refuses-empty-lists', eachOf(endpointProperty), {
    'an empty "properties"': { properties: [] },
    'an empty "endpoints"': { endpoints: [] },
  }),
  refuses('rfc7285/11.5.1.3/refuses-both-empty', eachOf(endpointCost), {
    'empty "srcs" and "dsts"': { endpoints: { srcs: [], dsts: [] } },
    'neither "srcs" nor "dsts"': { endpoints: {} },
  }),
];
