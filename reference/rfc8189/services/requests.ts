import { Fields } from '../../core/fields.ts';
import type { Constraint } from '../../core/queries.ts';
import type { CostType, Resource } from '../../core/resources.ts';
import { AltoError, invalidValue } from '../../data/protocol.ts';
import { parseConstraint, readCostType } from '../../rfc7285/index.ts';

export interface Predicate extends Constraint {
  /** Counts in the tested types. */
  index: number;
}

/** What a request asks for beyond RFC 7285. */
export interface MultiCostQuery {
  returned: CostType[];
  /** False for a request with "cost-type", whose costs stay single. */
  asArrays: boolean;
  tested: CostType[];
  /** A pair has to meet all predicates of one group. With no group, every pair is returned. */
  groups: Predicate[][];
}

declare module '../../core/queries.ts' {
  interface Query {
    multiCost?: MultiCostQuery;
  }
}

declare module '../../core/resources.ts' {
  interface Resource {
    maxCostTypes?: number;
    /** For a resource that takes constraints on some of its metrics only. */
    testableMetrics?: string[];
  }
}

const NEW_MEMBERS = ['multi-cost-types', 'testable-cost-types', 'or-constraints'];

export function testableTypesOf({ costTypes, constraints, testableMetrics = [] }: Resource): CostType[] {
  return costTypes.filter((type) => constraints || testableMetrics.includes(type['cost-metric']));
}

/** Whether RFC 7285 alone could not read the request. */
export function isExtended(request: Fields, resource: Resource): boolean {
  if (!resource.maxCostTypes) return false;
  if (NEW_MEMBERS.some((name) => request.has(name))) return true;
  if (!request.has('constraints')) return false;
  return !resource.constraints || [request.any('constraints')].flat().some((text) => `${text}`.startsWith('['));
}

function readTypes(request: Fields, name: string, offered: CostType[]): CostType[] {
  return request.elements(name).map((element) => {
    if (typeof element !== 'object' || element === null) throw invalidValue(name, element);
    return readCostType(new Fields(element, name), offered);
  });
}

function readReturned(request: Fields, { costTypes, maxCostTypes = 0 }: Resource): CostType[] {
  if (!request.has('multi-cost-types')) return [readCostType(request.object('cost-type'), costTypes)];
  const types = readTypes(request, 'multi-cost-types', costTypes);
  if (request.has('cost-type')) throw new AltoError('E_INVALID_FIELD_VALUE', { field: 'cost-type' });
  if (types.length > maxCostTypes) throw new AltoError('E_INVALID_FIELD_VALUE', { field: 'multi-cost-types' });
  return types;
}

function readGroups(request: Fields, parse: (text: string) => Predicate | undefined): Predicate[][] {
  if (!request.has('or-constraints'))
    return [request.optionalList('constraints', parse)].filter(({ length }) => length > 0);
  const groups = request.elements('or-constraints').map((group) => {
    if (!Array.isArray(group)) throw invalidValue('or-constraints', group);
    return new Fields({ 'or-constraints': group }).nonEmptyList('or-constraints', parse);
  });
  if (request.has('constraints')) throw new AltoError('E_INVALID_FIELD_VALUE', { field: 'constraints' });
  return groups;
}

export function readMultiCost(request: Fields, resource: Resource): MultiCostQuery {
  const returned = readReturned(request, resource);
  const testable = testableTypesOf(resource);
  const tested = request.has('testable-cost-types') ? readTypes(request, 'testable-cost-types', testable) : returned;
  const groups = readGroups(request, (text) => {
    const [, index = '0', rest = ''] = /^(?:\[(\d+)\][ \t]+)?(.*)$/s.exec(text) ?? [];
    const constraint = parseConstraint(rest);
    const isTestable = testable.includes(tested[Number(index)] as CostType);
    return constraint && isTestable ? { ...constraint, index: Number(index) } : undefined;
  });
  return { returned, asArrays: request.has('multi-cost-types'), tested, groups };
}
