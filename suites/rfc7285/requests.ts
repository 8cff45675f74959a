import { FAMILIES } from '../../harness/addresses/ip.ts';
import { type Check, check, type Scope } from '../../harness/checks/check.ts';
import type { Context } from '../../harness/checks/context.ts';
import { each, expanded, resources } from '../../harness/checks/scopes.ts';
import { member, withMember } from '../../harness/json/values.ts';
import { intact } from '../../harness/messages/content.ts';
import { ENDPOINT_RULES } from '../../harness/messages/endpoints.ts';
import type { Resource } from '../../harness/site/resource.ts';
import { NotApplicable, Refused } from '../../harness/verdicts/outcomes.ts';
import type { RequirementId } from '../../requirements/catalogue.ts';
import { objectsIn } from './errors/shapes.ts';
import { eachPost } from './subjects.ts';
import { expectAlike } from './twins.ts';

function ignoresDescription(rule: RequirementId, scope: Scope<Resource>): Check {
  const description = { sends: 'A cost type with a "description".', expects: 'The same answer as without it.' };
  return check(rule, scope, description, async (resource, context) => {
    const plain = await context.valid(resource);
    const varied = withMember(plain, ['cost-type', 'description'], 'Words that the server has never seen');
    await expectAlike(resource, { plain, varied, what: 'with a "description"' }, context);
  });
}

/** A server can refuse, as the client's mistake, an address type that the maps behind a resource do not use. */
export async function isLawfulRefusal(
  error: unknown,
  family: string,
  maps: Resource<'network-map'>[],
  { data }: Context,
): Promise<boolean> {
  if (!(error instanceof Refused) || Math.floor((error.status ?? 0) / 100) !== 4) return false;
  const answers = await Promise.all(maps.map(async (map) => intact(await data.sample(map))));
  return maps.length === 0 || answers.some((answer) => !answer.map.families.some((used) => used === family));
}

/** What holds for the valid requests of several kinds of resource. */
export const requestChecks = [
  ignoresDescription('rfc7285/11.3.2.3/ignores-description', each.filteredCostMap),
  ignoresDescription('rfc7285/11.5.1.3/ignores-description', each.endpointCost),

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
      resources(
        'resource that takes endpoints',
        ['endpoint-property', 'endpoint-cost'],
        each.endpointProperty.demandedBy,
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
        await answers.ask(resource, await valid(resource, { family }));
        expect.pass();
      } catch (error) {
        const own = site.all('network-map').filter(({ id }) => resource.properties.includes(`${id}.pid`));
        const maps = own.length > 0 ? own : site.all('network-map');
        if (await isLawfulRefusal(error, family, maps, context))
          throw new NotApplicable(`The server has no ${family}.`);
        throw error;
      }
    },
  ),
];
