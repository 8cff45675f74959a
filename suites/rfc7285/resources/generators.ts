import type { Arbitrary } from 'fast-check';
import type {
  Address,
  Content,
  FastCheck,
  Random,
  RequestGenerator,
  Resource,
  Sources,
} from '../../../harness/index.ts';
import { formatEndpoint, lastOf, sizeOf, Untested } from '../../../harness/index.ts';
import { isExact, isOrdinary, OPERATORS, spell } from '../messages/constraints.ts';
import { isCosts } from '../messages/costs.ts';
import { costTypeJson } from '../messages/meta.ts';
import { isIdentifier } from '../messages/names.ts';
import type { NetworkMap } from '../messages/network-map.ts';
import { askableCostTypes, takesConstraints } from './capabilities.ts';
import { isPlain } from './sample-endpoints.ts';

const POOL = 200;

/** The edges of prefixes, and addresses anywhere inside them. */
function endpointsIn(fc: FastCheck, map: NetworkMap, random: Random): Arbitrary<string[]> {
  const prefixes = map.families.flatMap((family) =>
    random.some(map.table(family).prefixes, POOL).map((prefix) => ({ family, prefix })),
  );
  const address = fc
    .tuple(fc.constantFrom(...prefixes), fc.nat(2), fc.bigInt(0n, 2n ** 128n))
    .map(([{ family, prefix }, where, offset]): Address => {
      const values = [prefix.first, lastOf(family, prefix), prefix.first + (offset % sizeOf(family, prefix.length))];
      return { family, value: values[where] as bigint };
    });
  return fc.array(address.filter(isPlain).map(formatEndpoint), { minLength: 1, maxLength: 6 });
}

/** Unknown names stand only beside a known one, since a list of nothing else can be read two ways. */
export function namesFrom(fc: FastCheck, known: string[], unknown: string[], mayBeEmpty: boolean): Arbitrary<string[]> {
  const name = fc.oneof(
    { arbitrary: fc.constantFrom(...known), weight: 6 },
    { arbitrary: fc.constantFrom(...unknown), weight: 1 },
  );
  return fc
    .array(name, { minLength: mayBeEmpty ? 0 : 1, maxLength: 6 })
    .filter((names) => names.length === 0 || names.some((each) => known.includes(each)));
}

interface MapGenerators {
  map: NetworkMap;
  pidLists: (fc: FastCheck) => Arbitrary<string[]>;
  endpointLists: (fc: FastCheck) => Arbitrary<string[]>;
}

export function generatorsOf(map: NetworkMap | undefined, { random }: Sources): MapGenerators {
  if (!map || map.families.length === 0) throw new Untested('There is no network map to draw requests from.');
  const pids = random.some(map.pids.filter(isIdentifier), POOL);
  if (pids.length === 0) throw new Untested('No PID has a valid name.');
  const unknown = ['no-such-pid-4711', 'toString'].filter((name) => !map.groups.has(name));
  // An empty list selects the whole map, which the fixed checks cover and which is slow where the map is large.
  const small =
    map.groups.size <= POOL / 4 && map.families.every((family) => map.table(family).prefixes.length < 10 * POOL);
  return {
    map,
    pidLists: (fc) => namesFrom(fc, pids, unknown, small),
    endpointLists: (fc) => endpointsIn(fc, map, random),
  };
}

/** Adds to a selection of pairs a cost type, and constraints at and beside the costs of an answer. */
export function costQueries(resource: Resource, answer: Content, selections: RequestGenerator): RequestGenerator {
  const costs = isCosts(answer) ? answer.costs.entries().map(({ value }) => value) : [];
  const bounds = [...new Set(costs.flatMap((value) => [value, Math.round(value) + 1]))].filter(
    (bound) => isExact(bound) && bound >= 0 && isOrdinary(bound),
  );
  return (fc) => {
    const constraint = fc.record({
      operator: fc.constantFrom(...OPERATORS),
      bound: fc.constantFrom(...(bounds.length > 0 ? bounds : [1])),
    });
    const constraints = takesConstraints(resource) ? fc.array(constraint, { maxLength: 3 }) : fc.constant([]);
    return fc
      .tuple(fc.constantFrom(...askableCostTypes(resource)), constraints, selections(fc))
      .map(([type, list, selection]) => {
        const fitted =
          type.mode === 'ordinal' ? list.map((each) => ({ ...each, bound: Math.round(each.bound) })) : list;
        return {
          'cost-type': costTypeJson(type),
          ...(fitted.length > 0 && { constraints: fitted.map(spell) }),
          ...selection,
        };
      });
  };
}
