import type { Answer, Context, Scope } from '../../../harness/index.ts';
import { expanded, resources } from '../../../harness/index.ts';
import type { CostContent, CostQuery } from '../../rfc7285/index.ts';
import { costMap, endpointCost, filteredCostMap, isBaseMode } from '../../rfc7285/index.ts';
import { type DefinedType, typesOfferedBy } from '../messages/contexts.ts';
import { DEFINITIONS } from '../messages/metrics.ts';

export const isJudged = ({ base, context }: DefinedType): boolean => DEFINITIONS.has(base) || context !== undefined;

export const eachCosts = resources('costs', [costMap, filteredCostMap, endpointCost]);

export function eachType(
  scope: Scope<CostQuery>,
  what: string,
  fits: (type: DefinedType) => boolean,
): Scope<[CostQuery, DefinedType]> {
  const types = expanded(scope, (resource) =>
    typesOfferedBy(resource).filter((type) => isBaseMode(type.mode) && fits(type)),
  );
  return { ...types, none: `No resource offers ${what}.` };
}

/** The answer that the checks of RFC 7285 have asked for too. */
export async function sampleOf(
  resource: CostQuery,
  { metric, mode }: DefinedType,
  { data, valid }: Context,
): Promise<Answer<CostContent>> {
  return data.sample(resource, resource.accepts ? await valid(resource, { costType: { metric, mode } }) : undefined);
}
