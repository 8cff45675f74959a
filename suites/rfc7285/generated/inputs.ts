import type { Arbitrary } from 'fast-check';
import { type Address, formatEndpoint, lastOf, sizeOf } from '../../../harness/addresses/ip.ts';
import type { Context } from '../../../harness/checks/context.ts';
import type { FastCheck } from '../../../harness/fuzz/property.ts';
import type { JsonObject } from '../../../harness/json/values.ts';
import { OPERATORS, spell } from '../../../harness/messages/constraints.ts';
import { costTypeJson } from '../../../harness/messages/meta.ts';
import { isIdentifier } from '../../../harness/messages/names.ts';
import type { NetworkMap } from '../../../harness/messages/network-map.ts';
import type { Resource } from '../../../harness/site/resource.ts';
import { Untested } from '../../../harness/verdicts/outcomes.ts';
import { isExact, isOrdinary } from '../constraint-probes.ts';
import { isPlain } from '../endpoints/pid.ts';

const POOL = 200;

/** The edges of prefixes, and addresses anywhere inside them. */
function endpointsIn(fc: FastCheck, map: NetworkMap, { random }: Context): Arbitrary<string[]> {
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
function namesFrom(fc: FastCheck, known: string[], unknown: string[], mayBeEmpty: boolean): Arbitrary<string[]> {
  const name = fc.oneof(
    { arbitrary: fc.constantFrom(...known), weight: 6 },
    { arbitrary: fc.constantFrom(...unknown), weight: 1 },
  );
  return fc
    .array(name, { minLength: mayBeEmpty ? 0 : 1, maxLength: 6 })
    .filter((names) => names.length === 0 || names.some((each) => known.includes(each)));
}

/** Valid requests for a resource, made from its network map and its costs. */
export async function inputsFor(
  resource: Resource,
  context: Context,
): Promise<(fc: FastCheck) => Arbitrary<JsonObject>> {
  const { samples, data, site, random, valid } = context;
  const sample = await valid(resource);
  const answer = await data.sample(resource, sample);
  const map = resource.is('filtered-network-map', 'filtered-cost-map')
    ? (await data.sample(site.mapOf(resource))).map
    : await samples.mapFor(resource, data);
  if (!map || map.families.length === 0) throw new Untested('There is no network map to draw requests from.');
  const pids = random.some(map.pids.filter(isIdentifier), POOL);
  if (pids.length === 0) throw new Untested('No PID has a valid name.');
  const strangers = ['no-such-pid-4711', 'toString'].filter((name) => !map.groups.has(name));
  const costs = answer.form === 'costs' ? answer.costs.entries().map(({ value }) => value) : [];
  const bounds = [...new Set(costs.flatMap((value) => [value, Math.round(value) + 1]))].filter(
    (bound) => isExact(bound) && bound >= 0 && isOrdinary(bound),
  );
  // An empty list selects the whole map, which the fixed checks cover and which is slow where the map is large.
  const small =
    map.groups.size <= POOL / 4 && map.families.every((family) => map.table(family).prefixes.length < 10 * POOL);
  return (fc) => {
    const filter = namesFrom(fc, pids, strangers, small);
    if (resource.is('filtered-network-map')) {
      return fc.record(
        { pids: filter, 'address-types': namesFrom(fc, map.families, ['unheard-of'], true) },
        { requiredKeys: ['pids'] },
      );
    }
    if (resource.is('endpoint-property')) {
      const properties = fc.array(fc.constantFrom(...(sample.properties as string[])), { minLength: 1, maxLength: 3 });
      return fc.record({ properties, endpoints: endpointsIn(fc, map, context) });
    }
    const constraint = fc.record({
      operator: fc.constantFrom(...OPERATORS),
      bound: fc.constantFrom(...(bounds.length > 0 ? bounds : [1])),
    });
    const constraints = resource.takesConstraints ? fc.array(constraint, { maxLength: 3 }) : fc.constant([]);
    const endpoints = endpointsIn(fc, map, context);
    const pairs = resource.is('endpoint-cost')
      ? fc.record({ endpoints: fc.record({ srcs: endpoints, dsts: endpoints }) })
      : fc.record({ pids: fc.record({ srcs: filter, dsts: filter }) });
    return fc
      .tuple(fc.constantFrom(...site.costTypesOf(resource)), constraints, pairs)
      .map(([type, list, selection]) => {
        const whole = type.mode === 'ordinal' ? list.map((each) => ({ ...each, bound: Math.round(each.bound) })) : list;
        return {
          'cost-type': costTypeJson(type),
          ...(whole.length > 0 && { constraints: whole.map(spell) }),
          ...selection,
        };
      });
  };
}
