import type { Check, Flaw, RequirementId, Resource, Scope } from '../../../harness/index.ts';
import {
  asStrings,
  Blocked,
  check,
  eachOf,
  isObject,
  member,
  pointer,
  resources,
  show,
  stringsIn,
} from '../../../harness/index.ts';
import { judgePropertyName } from '../messages/names.ts';
import { conforms, type Shape } from '../messages/shapes.ts';
import { costTypeFailure, costTypeNamesOf, costTypesIn } from '../resources/capabilities.ts';
import { costMap } from '../resources/cost-map.ts';
import { endpointCost } from '../resources/endpoint-cost.ts';
import { endpointProperty } from '../resources/endpoint-property.ts';
import { filteredCostMap } from '../resources/filtered-cost-map.ts';
import { filteredNetworkMap } from '../resources/filtered-network-map.ts';
import { networkMap } from '../resources/network-map.ts';
import { andThoseLike, FROM_THE_IRD } from './shared/subjects.ts';

/** Its members stand one level too deep, which is one failure of the entry. */
function isBuried({ entry, id }: Resource): boolean {
  return !isObject(entry) || (entry.uri === undefined && isObject(member(entry, id)));
}

export function announces(rule: RequirementId, scope: Scope<Resource>, shape: Shape, expects: string): Check {
  return check(rule, scope, { sends: FROM_THE_IRD, expects }, (resource, { expect }) => {
    const capabilities = member(resource.entry, 'capabilities') ?? {};
    if (!isObject(capabilities) || isBuried(resource)) throw new Blocked('rfc7285/9.2.2/entry', resource.id);
    conforms(expect.of(resource).recorder, rule, shape, capabilities, [...resource.path, 'capabilities']);
  });
}

/** The flaw of a "uses" that is well-formed, and says the wrong thing. */
export function usesFlaw(resource: Resource, message: string, expected: string): Flaw {
  const uses = member(resource.entry, 'uses');
  const mistyped = uses !== undefined && (!Array.isArray(uses) || stringsIn(uses).length < uses.length);
  if (mistyped || isBuried(resource)) throw new Blocked('rfc7285/9.2.2/entry', resource.id);
  return { message, expected, actual: show(uses), path: pointer([...resource.path, 'uses']) };
}

function usesOneMap(rule: RequirementId, scope: Scope<Resource>): Check {
  const description = { sends: FROM_THE_IRD, expects: 'Exactly one full network map in "uses".' };
  return check(rule, scope, description, (resource, { expect, site }) => {
    const used = [...new Set(resource.listed.uses)].map((id) => site.find(id));
    const { length } = used.filter((map) => map?.is(networkMap));
    if (length === 0 && used.includes(undefined))
      throw site.partial ?? new Blocked('rfc7285/9.2.2/uses-exist', resource.id);
    const unread = used.find((map) => map?.unidentified);
    if (length === 0 && unread) throw unread.unidentified;
    const flaw = usesFlaw(resource, `"uses" names ${length} network maps`, 'the ID of one network map');
    expect.of(resource).that(length === 1, flaw);
  });
}

export const capabilityChecks = [
  announces('rfc7285/11.2.3.4/one-cost-type', eachOf(costMap), 'costMapCapabilities', 'One name in "cost-type-names".'),
  announces(
    'rfc7285/11.3.2.4/capabilities',
    eachOf(filteredCostMap),
    'costFilterCapabilities',
    'At least one name in "cost-type-names", and a boolean in "cost-constraints" if it is there.',
  ),
  announces(
    'rfc7285/11.5.1.4/capabilities',
    eachOf(endpointCost),
    'costFilterCapabilities',
    'At least one name in "cost-type-names", and a boolean in "cost-constraints" if it is there.',
  ),
  announces(
    'rfc7285/11.4.1.4/capabilities',
    eachOf(endpointProperty),
    'propertyCapabilities',
    'At least one name in "prop-types".',
  ),
  usesOneMap('rfc7285/11.2.3.5/uses', eachOf(costMap)),
  usesOneMap('rfc7285/11.3.1.5/uses', eachOf(filteredNetworkMap)),
  usesOneMap('rfc7285/11.3.2.5/uses', eachOf(filteredCostMap)),

  check(
    'rfc7285/11.2.1.5/no-uses',
    eachOf(networkMap),
    { sends: FROM_THE_IRD, expects: 'An absent or empty "uses".' },
    (resource, { expect }) => {
      expect.of(resource).that(resource.uses.length === 0, usesFlaw(resource, 'a network map has "uses"', 'no "uses"'));
    },
  ),

  check(
    'rfc7285/11.5.1.5/no-uses',
    eachOf(endpointCost),
    { sends: FROM_THE_IRD, expects: 'No network map and no cost map in "uses".' },
    (resource, { expect, site }) => {
      const maps = resource.uses.filter((id) => site.find(id)?.is(networkMap, costMap));
      expect.of(resource).none(maps, (id) => usesFlaw(resource, `"uses" names the map ${show(id)}`, 'no "uses"'));
    },
  ),

  check(
    'rfc7285/9.2.2/cost-type-names',
    andThoseLike(
      resources('costs', [costMap, filteredCostMap, endpointCost], 'rfc7285/6.1.1.1/routingcost'),
      filteredCostMap,
      endpointCost,
    ),
    { sends: FROM_THE_IRD, expects: 'Each name in "cost-type-names" under meta.cost-types of the same IRD.' },
    (resource, { expect }) => {
      const names = costTypeNamesOf(resource);
      const { json, name: directory } = resource.directory;
      const costTypes = costTypesIn(resource.directory);
      const [meta = {}, types = {}] = [member(json, 'meta'), member(json, 'meta', 'cost-types')];
      if (names.length === 0) throw costTypeFailure(resource);
      const misshapen = !isObject(meta) || !isObject(types) || member(types, 'cost-types') !== undefined;
      if (misshapen && costTypes.size === 0)
        throw new Blocked(isObject(meta) ? 'rfc7285/10.7/cost-type' : 'rfc7285/8.4/meta', directory);
      const defined = misshapen ? [...costTypes.keys()] : Object.keys(types);
      const undefinedNames = names.filter((name) => !defined.includes(name));
      expect.of(resource).none(undefinedNames, (name) => ({
        message: `the cost type ${show(name)} is not defined in ${directory}`,
        expected: `a member ${show(name)} in /meta/cost-types`,
        actual: show(defined),
        path: pointer([...resource.path, 'capabilities', 'cost-type-names', names.indexOf(name)]),
      }));
    },
  ),

  check(
    'rfc7285/10.8.2/property-name',
    eachOf(endpointProperty),
    {
      sends: FROM_THE_IRD,
      expects: 'Well-spelt, registered names in "prop-types", and the ID of a resource before any dot.',
      also: [
        'rfc7285/10.8.1/specific-property',
        'rfc7285/10.8.2/property-registered',
        'rfc7285/10.8.2/private-property',
      ],
    },
    (resource, { expect, site }) => {
      const { recorder } = expect.of(resource);
      for (const [index, property] of asStrings(resource.capability('prop-types')).entries()) {
        const path = [...resource.path, 'capabilities', 'prop-types', index];
        const dot = property.lastIndexOf('.');
        const id = property.slice(0, dot);
        const name = property.slice(dot + 1);
        const owner = site.find(id);
        judgePropertyName(recorder, name, path);
        if (dot < 0 || (!owner && site.partial)) continue;
        const expected = name === 'pid' ? 'a network map' : 'a resource';
        const fits = name === 'pid' ? owner?.is(networkMap, filteredNetworkMap) || owner?.kind.unknown : owner;
        recorder.that('rfc7285/10.8.1/specific-property', Boolean(fits), {
          message: `in the property ${show(property)}, ${show(id)} is not the ID of ${expected}`,
          expected: `the ID of ${expected} before the dot`,
          actual: show(property),
          path: pointer(path),
        });
      }
    },
  ),
];
