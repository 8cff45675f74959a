import type { CostType, Service } from '../../core/resources.ts';
import { type Dict, own } from '../../data/json.ts';
import { costsBetweenEndpoints, endpointCosts, mapCosts } from '../../rfc7285/index.ts';

interface Metric {
  context?: Dict;
  /** The value for a path of this length, if it has one. */
  of: (length: number) => number | undefined;
}

export const IPPM = 'https://www.iana.org/assignments/performance-metrics/';
const estimation = (parameters?: unknown): Dict => ({ 'cost-source': 'estimation', parameters });
const measured = estimation({
  method: `${IPPM}OWDelay_Active_IP-UDP-Poisson-Payload250B_RFC8912sec7_Seconds_95Percentile`,
});

const METRICS: Dict<Metric> = {
  'delay-ow:min': { of: (length) => 400 * length },
  'delay-ow': { of: (length) => 500 * length + 20 },
  'delay-ow:p95': { context: measured, of: (length) => 700 * length + 50 },
  'delay-ow:p99.9': { of: (length) => 900 * length + 80.5 },
  'delay-rt': {
    context: { 'cost-source': 'sla', parameters: { link: 'https://alto.example/sla' } },
    of: (length) => 2000 * length + 500,
  },
  'delay-variation': { of: (length) => 30 * length },
  lossrate: { of: (length) => Math.min(length / 16, 20) },
  hopcount: { context: estimation({ hop: 'an IP router' }), of: (length) => Math.ceil(Math.sqrt(length)) },
  // Nothing is measured within one place.
  tput: {
    context: estimation({ 'congestion-control-algorithm': 'https://www.rfc-editor.org/rfc/rfc9438' }),
    of: (length) => (length > 0 ? Math.round(1e8 / (1 + length)) : undefined),
  },
  'bw-residual': { context: { 'cost-source': 'nominal' }, of: (length) => Math.round(1.25e10 / (1 + length)) },
  'bw-available': { of: (length) => Math.round(1e10 / (1 + length)) },
  routingcost: { context: estimation(), of: (length) => length },
};

export const performanceTypes: CostType[] = Object.entries(METRICS).map(([metric, { context }]) => ({
  'cost-mode': 'numerical',
  'cost-metric': metric,
  ...(context && { 'cost-context': context }),
}));

const LONGEST = 1e6;

/** The state has no measurements, so the size of a routingcost stands for the length of a path. */
export const performance: Service = {
  ...endpointCosts,
  answer(map, query) {
    const costType = { 'cost-mode': 'numerical', 'cost-metric': 'routingcost' };
    const metric = own(METRICS, query.costType?.['cost-metric'] ?? '');
    const lengths = costsBetweenEndpoints(map, { ...query, costType });
    const costs = mapCosts(lengths, (cost) => metric?.of(Math.min(Math.abs(cost), LONGEST)));
    return { meta: { 'cost-type': query.costType }, 'endpoint-cost-map': costs };
  },
};
