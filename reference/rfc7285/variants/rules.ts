// Sets of requirements that several variants bear on.
import type { RuleId } from '../../core/fault.ts';

export const SERVED: RuleId[] = ['rfc7285/9.2.2/serves-get', 'rfc7285/9.2.2/serves-post'];

/** Answers, an error, a stream and a control request. */
export const EACH_EXCHANGE: RuleId[] = [...SERVED, 'rfc7285/8.5.2/syntax', 'rfc8895/7.5/remove'];

export const COST_TYPES: RuleId[] = [
  'rfc7285/6.1/one-map-per-cost-type',
  'rfc7285/6.1.1.1/routingcost',
  'rfc7285/6.1.2/numerical-or-ordinal',
  'rfc7285/9.2.2/cost-type-names',
  'rfc7285/10.7/cost-type',
  'rfc7285/11.2.3/routingcost-map',
];

export const FILTERED_COSTS: RuleId[] = ['rfc7285/11.3.2.6/matches-full-map', 'rfc7285/11.3.2.6/constraints'];

export const RANKS: RuleId[] = ['rfc7285/6.1/modes-agree', 'rfc7285/6.1.2.2/ranks'];

export const TAGS: RuleId[] = [
  'rfc7285/11.2.3.6/dependent-vtag',
  'rfc7285/11.3.1.6/vtag',
  'rfc7285/11.3.2.6/dependent-vtag',
  'rfc7285/11.4.1.6/dependent-vtags',
];

export const ENDPOINT_COSTS: RuleId[] = [
  'rfc7285/11.5.1.3/client-address',
  'rfc7285/11.5.1.3/constraints',
  'rfc7285/11.5.1.6/only-asked-pairs',
];

export const COPIES: RuleId[] = ['rfc8895/6.7.2/copy-current', 'rfc8895/5.2/patch-applies'];
