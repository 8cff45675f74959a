import type { RuleId } from '../core/fault.ts';
import { type CostType, define, type Resource } from '../core/resources.ts';
import type { Twist } from '../core/seams.ts';
import { variant, waiving } from '../core/variant.ts';
import {
  changeCosts,
  isOrdinal,
  onAnswer,
  onMessage,
  onReply,
  onResource,
  plainFilter,
  retyping,
} from '../edits/index.ts';
import { inContext, measuring, numerical, renaming, restless, withAlias } from './edits.ts';
import { IPPM } from './services/metrics.ts';

const NAMES: RuleId[] = [
  'rfc7285/10.6/metric-name',
  'rfc7285/10.6/metric-registered',
  'rfc9439/3.2/length',
  'rfc9439/3.2/statistic',
  'rfc9439/3.2/percentile',
];
const UNMEASURED = ['routingcost', 'ane-path'];
const NOMINAL = { 'cost-source': 'nominal' };
const ESTIMATE = { 'cost-source': 'estimation', parameters: { hop: 'an IP router' } };

/** An earlier full map has hop counts that are configured, one higher, and so has the filter without constraints. */
const twoContexts: Twist = {
  offer(next, snapshot) {
    const all = next(snapshot);
    const isHops = ({ costTypes: [type] }: Resource): boolean =>
      type?.['cost-metric'] === 'hopcount' && !isOrdinal(type);
    const full = all.find((each) => each.kind === 'cost-map' && isHops(each));
    if (!full) return all;
    const nominal = numerical('hopcount', NOMINAL);
    const estimated = (type: CostType): CostType =>
      type['cost-metric'] === 'hopcount' && !isOrdinal(type) ? numerical('hopcount', ESTIMATE) : type;
    const retyped = all.map((each) =>
      plainFilter(each)
        ? { ...each, costTypes: [...each.costTypes.filter((type) => type['cost-metric'] !== 'hopcount'), nominal] }
        : { ...each, costTypes: each.costTypes.map(estimated) },
    );
    const configured = define(all, 'nominal-hops', full.service, full.mapId, { costTypes: [nominal] });
    return retyped.toSpliced(all.indexOf(full), 0, configured);
  },
  ...onAnswer(
    ['cost-map', 'cost-filter'],
    (message, { costType }) => costType?.['cost-context'] === NOMINAL && changeCosts(message, (hops) => hops + 1),
  ),
};

const isAvailable = (type: CostType): boolean => type['cost-metric'] === 'bw-available';

const restlessBandwidth: Twist = () => ({
  ...restless('bw-available'),
  ...onResource(measuring, ({ costTypes }) => ({
    costTypes: [...costTypes.filter(isAvailable), ...costTypes.filter((type) => !isAvailable(type))],
  })),
});

export const metricVariants = [
  waiving(
    ['rfc9439/6.2/last-modified', 'rfc9439/4.5.2/whole-hops'],
    variant(
      'routingcost-only',
      'rfc7285/6.1.1.1/routingcost',
      'No resource offers a performance metric, or a context',
      retyping((type) => (UNMEASURED.includes(type['cost-metric']) && !type['cost-context'] ? [type] : [])),
    ),
  ),
  variant(
    'two-contexts',
    ['rfc7285/6.1/one-map-per-cost-type', 'rfc7285/11.3.2.6/matches-full-map', 'rfc9439/3.1/one-context'],
    'Hop counts come in two contexts, from different resources and with different values',
    twoContexts,
  ),
  variant(
    'rare-statistics',
    NAMES,
    'Metrics such as delay-rt:p1e1, routingcost:mean and priv:a:b:p99.5',
    renaming({ 'delay-rt': 'delay-rt:p1e1', routingcost: 'routingcost:mean', 'delay-variation': 'priv:a:b:p99.5' }),
  ),
  variant(
    'fractional-mean-hops',
    'rfc9439/4.5.2/whole-hops',
    'A mean hop count has fractions',
    renaming({ lossrate: 'hopcount:mean' }),
  ),
  waiving(
    'rfc9439/4.4.2/percent',
    variant(
      'loss-variance',
      'rfc9439/4.4.2/non-negative',
      'The variance of the loss rate is above 100',
      renaming({ lossrate: 'priv:loss', 'delay-variation': 'lossrate:stdvar' }),
    ),
  ),
  variant(
    'default-statistics',
    'rfc9439/3.2/order',
    'A mean lies between min and max, and a deviation above both',
    renaming({ 'delay-ow': 'delay-ow:mean', 'delay-ow:p99.9': 'delay-ow:max', 'bw-available': 'delay-ow:stddev' }),
  ),
  variant(
    'unused-alias',
    'rfc9439/3.1/no-repeats',
    'The IRD defines one type under two names, and the resource uses one',
    withAlias('least-delay', false),
  ),
  waiving(
    'rfc9439/3.1/same-source',
    variant(
      'context-not-repeated',
      'rfc9439/3.1/context-is-no-key',
      'Answers leave out the context',
      onMessage(measuring, ({ meta }) => {
        for (const type of [meta['cost-type'], ...(meta['multi-cost-types'] ?? [])]) delete type['cost-context'];
      }),
    ),
  ),
  variant(
    'link-as-parameters',
    'rfc9439/3.1/sla-link',
    'The parameters of a bandwidth SLA are just a URI',
    inContext('bw-residual', { 'cost-source': 'sla', parameters: 'https://alto.example/sla' }),
  ),
  variant(
    'several-ippm-metrics',
    ['rfc9439/4.1.4/ippm-family', 'rfc9439/4.1.4/ippm-statistic'],
    'A delay is estimated from raw samples of IPPM, beside a metric of loss',
    inContext('delay-ow:p95', {
      'cost-source': 'estimation',
      parameters: [
        'OWLoss_Active_IP-UDP_RFC8912sec7_Percent_LossRatio',
        'OWDelay_Active_IP-UDP_RFC8912sec7_Seconds_Raw',
      ].map((name) => IPPM + name),
    }),
  ),
  variant(
    'old-measurements',
    'rfc9439/6.2/last-modified',
    'Last-Modified is decades ago',
    onReply(measuring, (sent) => ({
      ...sent,
      headers: { ...sent.headers, 'last-modified': 'Sun, 06 Nov 1994 08:49:37 GMT' },
    })),
  ),
  variant(
    'restless-bandwidth',
    ['rfc9439/5.3.2/non-negative', 'rfc8189/4.1.3/same-costs'],
    'The available bandwidth is the first type of its resource, and differs in every answer',
    restlessBandwidth,
  ),
];
