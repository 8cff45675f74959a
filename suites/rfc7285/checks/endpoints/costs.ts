import type { Context, JsonObject, Resource } from '../../../../harness/index.ts';
import {
  check,
  expanded,
  list,
  member,
  parseAddress,
  pointer,
  show,
  Untested,
  withMember,
} from '../../../../harness/index.ts';
import type { CostTable } from '../../messages/cost-table.ts';
import type { CostContent } from '../../messages/costs.ts';
import { mapFor } from '../../resources/network-map.ts';
import { someEndpoints } from '../../resources/sample-endpoints.ts';
import { inEachSpelling } from '../shared/parts.ts';
import { eachEndpointQuery } from '../shared/subjects.ts';
import { expectRepeatsIgnored, ignoringRefusal, refusedWith } from '../shared/twins.ts';
import { canonical } from './properties.ts';

type Side = 'srcs' | 'dsts';

const SIDES: Side[] = ['srcs', 'dsts'];
/** Where a translated client is likely to seem to be. */
const LOCAL = ['127.0.0.1', '10.0.0.1', '172.17.0.1', '192.168.0.1', '100.64.0.1'].map((text) => `ipv4:${text}`);
const MOST_PIDS = 100;

function namesOn(side: Side, costs: CostTable): string[] {
  return side === 'dsts' ? costs.destinations : costs.sources.filter((src) => costs.hasRow(src));
}

/** We cannot know which address the server sees. If it has costs for any that it could see, silence is a fault. */
async function hasCostsWhereverWeAre(
  resource: Resource<CostContent>,
  input: JsonObject,
  side: Side,
  context: Context,
): Promise<boolean> {
  const { options, data, answers, random } = context;
  const { hostname } = new URL(options.url);
  const map = await mapFor(resource, data);
  if (!map || map.groups.size > MOST_PIDS || !hostname.startsWith('127.') || !parseAddress('ipv4', hostname))
    return false;
  const candidates = [...new Set([...LOCAL, ...someEndpoints(map, 'ipv4', random, MOST_PIDS)])];
  const answer = await answers.ask(resource, withMember(input, ['endpoints', side], candidates)).catch(ignoringRefusal);
  return answer !== undefined && candidates.every((endpoint) => namesOn(side, answer.costs).includes(endpoint));
}

async function expectClientAddress(
  resource: Resource<CostContent>,
  side: Side,
  value: unknown,
  context: Context,
): Promise<void> {
  const input = await context.valid(resource);
  const what = `with ${value ? 'an empty' : 'no'} "${side}"`;
  const answer = await context.answers
    .ask(resource, withMember(input, ['endpoints', side], value))
    .catch(refusedWith(what));
  const names = namesOn(side, answer.costs);
  if (names.length === 0 && (answer.loss || !(await hasCostsWhereverWeAre(resource, input, side, context)))) {
    throw answer.loss ?? new Untested('The resource has no costs for our address.');
  }
  context.expect.of(answer).that(names.length === 1, {
    message: `${what}, the answer has ${names.length || 'no'} ${side === 'srcs' ? 'sources' : 'destinations'}`,
    expected: 'the address of the client',
    actual: list(names) || 'no costs, although each address that we name has some',
    path: '/endpoint-cost-map',
  });
}

export const endpointCostChecks = [
  check(
    'rfc7285/11.5.1.6/only-asked-pairs',
    eachEndpointQuery,
    { sends: 'Requests whose sources and destinations differ.', expects: 'No other pair in the answer.' },
    async (resource, { expect, answers, valid }) => {
      const input = await valid(resource);
      const [all = [], to = []] = SIDES.map((side) => canonical(member(input, 'endpoints', side)));
      const half = (endpoints: string[], odd: number): string[] =>
        endpoints.filter((_, at) => at % 2 === odd || endpoints.length === 1);
      for (const { srcs, dsts } of [0, 1].map((odd) => ({ srcs: half(all, odd), dsts: half(to, 1 - odd) }))) {
        const answer = await answers.need(resource, { ...input, endpoints: { srcs, dsts } });
        if (answer.costs.size === 0 && answer.loss) throw answer.loss;
        if (answer.costs.size === 0) {
          expect.untested(
            'The resource gave no costs: name endpoints that it knows under "inputs" in a --config file.',
          );
          continue;
        }
        const stray = answer.costs.find((src, dst) => !srcs.includes(src) || !dsts.includes(dst));
        expect.of(answer).none(stray ? [stray] : [], ({ src, dst }) => ({
          message: `the answer has the pair ${src} to ${dst}, which was not asked for`,
          expected: `only pairs of ${show({ srcs, dsts }, 300)}`,
          path: pointer(['endpoint-cost-map', src, dst]),
        }));
      }
    },
  ),

  check(
    'rfc7285/11.5.1.3/client-address',
    expanded(eachEndpointQuery, () =>
      SIDES.flatMap((side) => [
        { side, value: undefined },
        { side, value: [] },
      ]),
    ),
    {
      sends: 'Requests with "srcs" absent, "srcs" empty, "dsts" absent and "dsts" empty.',
      expects: 'Costs from or to one single address on that side.',
    },
    ([resource, { side, value }], context) =>
      inEachSpelling(resource, context, (spelt) => expectClientAddress(resource, side, value, spelt)),
  ),

  check(
    'rfc7285/11.5.1.3/repeated-endpoints',
    expanded(eachEndpointQuery, () => SIDES),
    {
      sends: 'A request with each source twice, and one with each destination twice.',
      expects: 'The same as with each once.',
    },
    async ([resource, side], context) =>
      expectRepeatsIgnored(resource, await context.valid(resource), ['endpoints', side], context),
  ),
];
