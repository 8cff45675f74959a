import { check, type Flaw, intact, narrowed, pointer, resources, show, Untested } from '../../../harness/index.ts';
import type { Cost, CostTable } from '../messages/cost-table.ts';
import type { CostContent } from '../messages/costs.ts';
import type { CostType } from '../messages/meta.ts';
import { inversionIn } from '../messages/ranks.ts';
import { hasCostType } from '../resources/capabilities.ts';
import { costMap, fullCostMap } from '../resources/cost-map.ts';
import { endpointCost } from '../resources/endpoint-cost.ts';
import { filteredCostMap } from '../resources/filtered-cost-map.ts';
import { mapOf, mapsUsedBy } from '../resources/network-map.ts';
import { andThoseLike, type CostQuery } from './shared/subjects.ts';

const NUMERICAL: CostType = { metric: 'routingcost', mode: 'numerical' };
const ORDINAL: CostType = { metric: 'routingcost', mode: 'ordinal' };

/** Where the numbers behind a resource's ranks can be had. */
function numbersFor(resource: CostQuery): CostQuery | undefined {
  if (!hasCostType(resource, ORDINAL)) return undefined;
  if (resource.accepts && hasCostType(resource, NUMERICAL)) return resource;
  const [map] = resource.is(endpointCost) ? [] : mapsUsedBy(resource);
  return map && fullCostMap(map, NUMERICAL);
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
    andThoseLike(resources('cost map', [costMap, filteredCostMap], costMap.demandedBy), filteredCostMap),
    {
      sends: 'A request to each cost map, full or filtered, and a GET to its network map.',
      expects: 'Only PIDs of that network map as sources and destinations.',
    },
    async (resource, { expect, data, valid }) => {
      const source = mapOf(resource);
      const full = intact(await data.current(source));
      const answer = await data.current(resource, resource.accepts ? await valid(resource) : undefined);
      const { costs } = answer;
      if (costs.size === 0) throw answer.loss ?? new Untested('The cost map is empty.');
      data.align(full, answer);
      const names = new Set([...costs.sources.filter((src) => costs.hasRow(src)), ...costs.destinations]);
      const unknownPids = [...names].filter((pid) => !full.map.groups.has(pid));
      expect.of(answer).none(unknownPids, (pid) => {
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
      resources('costs', [costMap, filteredCostMap, endpointCost]),
      'The server does not offer routingcost in both modes.',
      (resource) => numbersFor(resource) !== undefined,
    ),
    { sends: 'Requests for routingcost in both modes.', expects: 'No two pairs that the modes put in opposite order.' },
    async (resource, { expect, data, valid }) => {
      const source = numbersFor(resource) as typeof resource;
      const input = resource.accepts ? await valid(resource, { costType: ORDINAL }) : undefined;
      const asNumbers = source.accepts && {
        ...input,
        'cost-type': { 'cost-mode': 'numerical', 'cost-metric': 'routingcost' },
      };
      const ranks = intact(await data.current(resource, input));
      const numbers = intact(await data.current(source, asNumbers || undefined));
      data.align(numbers, ranks);
      const { ranks: compared, pair } = inversionIn(ranks.costs, numbers.costs);
      if (pair) expect.of(ranks).fail(inversionFlaw(pair, ranks, numbers.costs));
      else if (compared > 1) expect.of(ranks).pass();
      else expect.notExercised('No two pairs have different ranks.');
    },
  ),
];
