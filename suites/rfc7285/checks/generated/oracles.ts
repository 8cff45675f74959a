import type { Address, Context, JsonObject, Resource } from '../../../../harness/index.ts';
import {
  flawOf,
  heldInCase,
  intact,
  member,
  parseEndpoint,
  pointer,
  show,
  stringsIn,
  withMember,
} from '../../../../harness/index.ts';
import type { Constraint } from '../../messages/constraints.ts';
import type { PropertyContent } from '../../messages/endpoints.ts';
import type { MapContent } from '../../messages/network-map.ts';
import { endpointCost } from '../../resources/endpoint-cost.ts';
import { filteredCostMap } from '../../resources/filtered-cost-map.ts';
import { mapOf, networkMap } from '../../resources/network-map.ts';
import { Probes } from '../constraints/probes.ts';
import { expectPids } from '../endpoints/pid.ts';
import { expectEveryEndpoint } from '../endpoints/properties.ts';
import { expectPartOfFullMap } from '../filters/cost-map.ts';
import { differenceAt } from '../filters/network-map.ts';
import type { CostQuery } from '../shared/subjects.ts';

export async function expectFilteredMap(
  filter: Resource<MapContent>,
  input: JsonObject,
  context: Context,
): Promise<void> {
  const { data, answers, expect } = context;
  const full = intact(await data.current(mapOf(filter)));
  const answer = intact(await answers.ask(filter, input));
  const named = stringsIn(input.pids);
  const types = stringsIn(input['address-types']);
  const pids = named.length > 0 ? named.filter((pid) => full.map.groups.has(pid)) : full.map.pids;
  const families = full.map.families.filter((family) => types.length === 0 || types.includes(family));
  const difference = differenceAt(pids, families, full.map, answer.map);
  data.align(full, answer);
  if (difference) return expect.of(answer).fail(flawOf(difference, 'against the full map'));
  expect.of(answer).pass();
  heldInCase(context, 'rfc7285/11.3.1.6/only-asked-pids', 'rfc7285/11.3.1.6/only-asked-types');
  for (const [pid, group] of answer.map.groups) {
    const type = [...group.keys()].find((each) => types.length > 0 && !types.includes(each));
    const path = pointer(['network-map', pid]);
    if (named.length > 0 && !pids.includes(pid))
      expect
        .of(answer, 'rfc7285/11.3.1.6/only-asked-pids')
        .fail({ message: `the answer has the PID ${show(pid)}, which was not asked for`, path });
    if (type)
      expect
        .of(answer, 'rfc7285/11.3.1.6/only-asked-types')
        .fail({ message: `the answer has ${type} prefixes, which were not asked for`, path });
  }
}

export async function expectCosts(resource: CostQuery, input: JsonObject, context: Context): Promise<void> {
  const { expect, answers } = context;
  const plain = withMember(input, ['constraints'], undefined);
  const [filter, section] = resource.is(endpointCost)
    ? (['endpoints', '11.5.1.6'] as const)
    : (['pids', '11.3.2.6'] as const);
  const twin = intact(await answers.ask(resource, plain));
  const [srcs = [], dsts = []] = ['srcs', 'dsts'].map((side) => stringsIn(member(input, filter, side)));
  const stray = twin.costs.find(
    (src, dst) => (srcs.length > 0 && !srcs.includes(src)) || (dsts.length > 0 && !dsts.includes(dst)),
  );
  if (stray) {
    const message = `the answer has the pair ${show(stray.src)} to ${show(stray.dst)}, which was not asked for`;
    return expect
      .of(twin, `rfc7285/${section}/only-asked-pairs`)
      .fail({ message, path: pointer([twin.member, stray.src, stray.dst]) });
  }
  heldInCase(context, `rfc7285/${section}/only-asked-pairs`);
  if (resource.is(filteredCostMap)) await expectPartOfFullMap(resource, plain, twin, context);
  const constraints = stringsIn(input.constraints).map(
    (text) => ({ operator: text.slice(0, 2), bound: Number(text.slice(3)) }) as Constraint,
  );
  if (constraints.length === 0 || expect.recorder.observations.failed().length > 0) return;
  const rule = resource.is(endpointCost) ? 'rfc7285/11.5.1.3/constraints' : 'rfc7285/11.3.2.6/constraints';
  const mistaken = new Probes(resource, plain, twin, context);
  const answer = await mistaken.send(constraints);
  if (!answer) return;
  if (!mistaken.mistakeIn(answer, constraints)) return heldInCase(context, rule);
  // Only a mismatch is worth making the answer with no constraints a reference, which is kept and fetched again.
  await (await Probes.of(resource, context, undefined, plain)).judge(constraints, rule);
}

export async function expectProperties(
  resource: Resource<PropertyContent>,
  input: JsonObject,
  context: Context,
): Promise<void> {
  const { site, data, answers, expect } = context;
  const properties = stringsIn(input.properties);
  const endpoints = stringsIn(input.endpoints);
  const addresses = [...new Set(endpoints)].flatMap((text): Address[] | Address => parseEndpoint(text) ?? []);
  const maps = site.all(networkMap).filter(({ id }) => properties.includes(`${id}.pid`));
  const fulls = await Promise.all(maps.map(async (map) => intact(await data.current(map))));
  // A server can refuse an address type that one of the maps does not use.
  if (fulls.some(({ map }) => addresses.some(({ family }) => !map.families.includes(family)))) return;
  const answer = intact(await answers.ask(resource, input));
  expectEveryEndpoint(endpoints, answer, expect);
  for (const [at, map] of maps.entries())
    await expectPids([resource, map], fulls[at] as (typeof fulls)[0], addresses, context, answer);
}
