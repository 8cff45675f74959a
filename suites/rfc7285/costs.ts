import { check } from '../../harness/checks/check.ts';
import { each, narrowed, resources } from '../../harness/checks/scopes.ts';
import { pointer, show } from '../../harness/json/values.ts';
import { type CostContent, intact } from '../../harness/messages/content.ts';
import type { Cost, CostTable } from '../../harness/messages/cost-table.ts';
import { type CostType, sameCostType } from '../../harness/messages/meta.ts';
import { inversionIn } from '../../harness/messages/ranks.ts';
import type { Resource } from '../../harness/site/resource.ts';
import type { Site } from '../../harness/site/site.ts';
import type { Flaw } from '../../harness/verdicts/ledger.ts';
import { Untested } from '../../harness/verdicts/outcomes.ts';

const NUMERICAL: CostType = { metric: 'routingcost', mode: 'numerical' };
const ORDINAL: CostType = { metric: 'routingcost', mode: 'ordinal' };

const has = (resource: Resource, type: CostType): boolean => resource.costTypes.some((own) => sameCostType(own, type));

/** Where the numbers behind a resource's ranks can be had. */
function numbersFor(resource: Resource, site: Site): Resource | undefined {
  if (!has(resource, ORDINAL)) return undefined;
  if (resource.accepts && has(resource, NUMERICAL)) return resource;
  const [map] = resource.is('endpoint-cost') ? [] : site.mapsUsedBy(resource);
  return map && site.fullCostMap(map, NUMERICAL);
}

function inversionFlaw([first, second]: [Cost, Cost], ranks: CostContent, numbers: CostTable): Flaw {
  const describe = ({ src, dst, value }: Cost): string =>
    `${show(src)} to ${show(dst)} costs ${numbers.get(src, dst)} and has rank ${value}`;
  return {
    message: `${describe(first)}, while ${describe(second)}`,
    expected: 'the lower cost with the lower rank',
    path: pointer([ranks.member, first.src, first.dst]),
  };
}

export const costChecks = [
  check(
    'rfc7285/11.2.3.6/known-pids',
    { ...resources('cost map', ['cost-map', 'filtered-cost-map']), demandedBy: each.costMap.demandedBy },
    {
      sends: 'A request to each cost map, full or filtered, and a GET to its network map.',
      expects: 'Only PIDs of that network map as sources and destinations.',
    },
    async (resource, { expect, site, data, valid }) => {
      const source = site.mapOf(resource);
      const full = intact(await data.current(source));
      const answer = await data.current(resource, resource.accepts ? await valid(resource) : undefined);
      const { costs } = answer;
      if (costs.size === 0) throw answer.loss ?? new Untested('The cost map is empty.');
      data.align(full, answer);
      const names = new Set([...costs.sources.filter((src) => costs.hasRow(src)), ...costs.destinations]);
      const strangers = [...names].filter((pid) => !full.map.groups.has(pid));
      expect.of(answer).none(strangers, (pid) => {
        const { src = pid, dst = pid } = costs.find((from, to) => from === pid || to === pid) ?? {};
        const message = `${show(pid)} has costs, and is not a PID of ${show(source.id)}`;
        return {
          message,
          expected: 'a PID of the network map',
          actual: show(pid),
          path: pointer(['cost-map', src, dst]),
        };
      });
    },
  ),

  check(
    'rfc7285/6.1/modes-agree',
    narrowed(
      resources('costs', ['cost-map', 'filtered-cost-map', 'endpoint-cost']),
      'The server does not offer routingcost in both modes.',
      (resource, site) => numbersFor(resource, site) !== undefined,
    ),
    { sends: 'Requests for routingcost in both modes.', expects: 'No two pairs that the modes put in opposite order.' },
    async (resource, { expect, site, data, valid }) => {
      const source = numbersFor(resource, site) as typeof resource;
      const input = resource.accepts ? await valid(resource, { costType: ORDINAL }) : undefined;
      const asNumbers = source.accepts && {
        ...input,
        'cost-type': { 'cost-mode': 'numerical', 'cost-metric': 'routingcost' },
      };
      const [ranks, numbers] = [
        intact(await data.current(resource, input)),
        intact(await data.current(source, asNumbers || undefined)),
      ];
      data.align(numbers, ranks);
      const { ranks: compared, pair } = inversionIn(ranks.costs, numbers.costs);
      if (pair) expect.of(ranks).fail(inversionFlaw(pair, ranks, numbers.costs));
      else if (compared > 1) expect.pass();
      else expect.moot('No two pairs have different ranks.');
    },
  ),
];
