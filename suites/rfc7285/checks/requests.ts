import type { Check, Content, RequirementId, Resource, Scope } from '../../../harness/index.ts';
import { check, expanded, FAMILIES, member, NotApplicable, resources, withMember } from '../../../harness/index.ts';
import { ENDPOINT_RULES } from '../messages/endpoints.ts';
import { endpointCost } from '../resources/endpoint-cost.ts';
import { endpointProperty, mapsLookedUpBy } from '../resources/endpoint-property.ts';
import { objectsIn } from '../resources/members.ts';
import { networkMap } from '../resources/network-map.ts';
import { eachEndpointQuery, eachPidFilter, eachPost } from './shared/subjects.ts';
import { expectAlike, isLawfulRefusal } from './shared/twins.ts';

function ignoresDescription(rule: RequirementId, scope: Scope<Resource>): Check {
  const description = { sends: 'A cost type with a "description".', expects: 'The same answer as without it.' };
  return check(rule, scope, description, async (resource, context) => {
    const plain = await context.valid(resource);
    const varied = withMember(plain, ['cost-type', 'description'], 'Words that the server has never seen');
    await expectAlike(resource, { plain, varied, what: 'with a "description"' }, context);
  });
}

/** What holds for the valid requests of several kinds of resource. */
export const requestChecks = [
  ignoresDescription('rfc7285/11.3.2.3/ignores-description', eachPidFilter),
  ignoresDescription('rfc7285/11.5.1.3/ignores-description', eachEndpointQuery),

  check(
    'rfc7285/8.3.7/unknown-members',
    expanded(eachPost, objectsIn),
    {
      sends: 'A valid request with unknown members in each of its objects in turn.',
      expects: 'The same answer as without them.',
    },
    async ([resource, path], context) => {
      const plain = await context.valid(resource);
      if (member(plain, ...path) === undefined) throw context.answers.limits.get(resource)?.cause;
      const varied = ['text', 7, null, { inner: [true, { deeper: 1 }] }].reduce(
        (input: typeof plain, value) => withMember(input, [...path, `x-${context.random.word()}`], value),
        plain,
      );
      const what = `with unknown members ${path.length > 0 ? `in "${path.join('/')}"` : 'at the top'}`;
      await expectAlike(resource, { plain, varied, what }, context);
    },
  ),

  check(
    'rfc7285/10.4.3/accepts-addresses',
    expanded(
      resources<Content>(
        'resource that takes endpoints',
        [endpointProperty, endpointCost],
        endpointProperty.demandedBy,
      ),
      () => [...FAMILIES],
    ),
    {
      sends: 'A request with IPv4 endpoints, and one with IPv6 endpoints.',
      expects: 'An answer to each.',
      also: ENDPOINT_RULES,
    },
    async ([resource, family], context) => {
      const { expect, site, answers, valid } = context;
      try {
        const answer = await answers.ask(resource, await valid(resource, { family }));
        expect.of(answer).pass();
      } catch (error) {
        const own = mapsLookedUpBy(resource);
        const maps = own.length > 0 ? own : site.all(networkMap);
        if (await isLawfulRefusal(error, family, maps, context))
          throw new NotApplicable(`The server has no ${family}.`);
        throw error;
      }
    },
  ),
];
