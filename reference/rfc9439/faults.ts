import { type Fault, fault, type RuleId } from '../core/fault.ts';
import type { Resource } from '../core/resources.ts';
import type { Twist } from '../core/seams.ts';
import { AltoError, invalidValue } from '../data/protocol.ts';
import { changeCosts, type Loose, onAnswer, onMessage, onReply, onResource, refusing } from '../edits/index.ts';
import {
  inContext,
  measuring,
  numerical,
  offering,
  onMetric,
  renaming,
  restless,
  withAlias,
  withContextInLists,
} from './edits.ts';
import { IPPM } from './services/metrics.ts';

const NON_NEGATIVE: Record<string, RuleId> = {
  'delay-ow': 'rfc9439/4.1.2/non-negative',
  'delay-rt': 'rfc9439/4.2.2/non-negative',
  'delay-variation': 'rfc9439/4.3.2/non-negative',
  lossrate: 'rfc9439/4.4.2/non-negative',
  tput: 'rfc9439/5.1.2/non-negative',
  'bw-residual': 'rfc9439/5.2.2/non-negative',
  'bw-available': 'rfc9439/5.3.2/non-negative',
};

const estimatedFrom = (name: string): object => ({ 'cost-source': 'estimation', parameters: { method: IPPM + name } });

const halvedForContext: Twist = {
  read(next, resource, input: Loose, client) {
    const query = next(resource, input, client);
    const isKeyed =
      measuring(resource) && input['cost-type']?.['cost-context'] && query.costType?.['cost-metric'] === 'delay-rt';
    return isKeyed ? { ...query, halved: true } : query;
  },
  ...onAnswer(measuring, (message, query: Loose) => query.halved && changeCosts(message, (cost) => cost / 2)),
};

const isPlainEndpointCosts = (resource: Resource): boolean =>
  resource.kind === 'endpoint-costs' && !measuring(resource);

const refusingContextInCalendar: Twist = {
  ...onResource(isPlainEndpointCosts, ({ costTypes }) => ({
    costTypes: costTypes.map((type) =>
      type['cost-metric'] === 'routingcost' ? { ...type, 'cost-context': { 'cost-source': 'estimation' } } : type,
    ),
  })),
  ...refusing(
    'endpoint-costs',
    (input) => input.calendared && input['cost-type']?.['cost-context'] && invalidValue('cost-type', 'cost-context'),
  ),
};

const calendarInOneContext: Twist = {
  ...onResource(isPlainEndpointCosts, ({ costTypes }) => ({
    costTypes: [...costTypes, numerical('hopcount', { 'cost-source': 'nominal' })],
  })),
  calendarOf: (next, resource, type) =>
    isPlainEndpointCosts(resource) && type['cost-metric'] === 'hopcount' && !type['cost-context']
      ? undefined
      : next(resource, type),
};

const untestedMovingThroughput: Twist = () => ({
  ...restless('tput'),
  read(next, resource, input: Loose, client) {
    const query = next(resource, input, client);
    if (!measuring(resource) || input['cost-type']?.['cost-metric'] !== 'tput' || input['testable-cost-types'])
      return query;
    const { constraints: _, ...untested } = input;
    return next(resource, untested, client);
  },
});

const untestedMovingThroughputInList: Twist = () => ({
  ...restless('tput'),
  read(next, resource, input, client) {
    const query = next(resource, input, client);
    const { multiCost } = query;
    if (!multiCost?.asArrays || multiCost.returned.at(-1)?.['cost-metric'] !== 'tput') return query;
    return { ...query, multiCost: { ...multiCost, groups: [] } };
  },
});

export const metricFaults: Fault[] = [
  fault(
    'context-as-string',
    'rfc9439/3.1/context',
    'A "cost-context" is just the name of a source',
    inContext('lossrate', 'estimation'),
  ),
  fault(
    'context-without-source',
    'rfc9439/3.1/has-source',
    'A "cost-context" has only parameters',
    inContext('lossrate', { parameters: { window: 60 } }),
  ),
  fault(
    'unregistered-source',
    'rfc9439/3.1/source-registered',
    'A metric has the source "measured"',
    inContext('lossrate', { 'cost-source': 'measured' }),
  ),
  fault(
    'two-names-one-context',
    'rfc9439/3.1/no-repeats',
    'A resource announces one type under two names',
    withAlias('least-delay', true),
  ),
  fault(
    'two-contexts-one-resource',
    'rfc9439/3.1/one-context',
    'A resource announces lossrate from two sources',
    offering(numerical('lossrate', { 'cost-source': 'nominal' })),
  ),
  fault(
    'calendar-in-one-context',
    'rfc9439/3.1/one-context',
    'Endpoint costs announce hopcount from two sources, and a calendar for the one that no request gets',
    calendarInOneContext,
  ),
  fault(
    'refuses-context',
    'rfc9439/3.1/context-is-no-key',
    'A request that repeats the announced context is refused',
    refusing(
      measuring,
      (input) => input['cost-type']?.['cost-context'] && invalidValue('cost-type', input['cost-type']),
    ),
  ),
  fault(
    'requires-context',
    ['rfc9439/3.1/context-is-no-key', 'rfc7285/9.2.2/serves-post'],
    'A request for the round-trip delay has to repeat its context',
    refusing(
      measuring,
      ({ 'cost-type': type }) =>
        type?.['cost-metric'] === 'delay-rt' &&
        !type['cost-context'] &&
        new AltoError('E_MISSING_FIELD', { field: 'cost-type/cost-context' }),
    ),
  ),
  fault(
    'refuses-context-in-list',
    'rfc9439/3.1/context-is-no-key',
    'A list of types that repeats an announced context is refused',
    refusing(
      measuring,
      (input) =>
        input['multi-cost-types']?.some((type: Loose) => type['cost-context']) &&
        invalidValue('multi-cost-types', 'cost-context'),
    ),
  ),
  fault(
    'context-picks-other-costs',
    'rfc9439/3.1/context-is-no-key',
    'A request that repeats the context of the round-trip delay gets half of it',
    halvedForContext,
  ),
  fault(
    'other-source-in-list',
    'rfc9439/3.1/same-source',
    'Every multi-cost answer says that its metrics are nominal',
    withContextInLists({ 'cost-source': 'nominal' }),
  ),
  fault(
    'context-as-string-in-list',
    'rfc9439/3.1/context',
    'In a multi-cost answer, each "cost-context" is just the name of a source',
    withContextInLists('estimation'),
  ),
  fault(
    'context-without-source-in-list',
    'rfc9439/3.1/has-source',
    'In a multi-cost answer, each "cost-context" is empty',
    withContextInLists({}),
  ),
  fault(
    'unregistered-source-in-list',
    'rfc9439/3.1/source-registered',
    'Every multi-cost answer says that its metrics are "measured"',
    withContextInLists({ 'cost-source': 'measured' }),
  ),
  fault(
    'refuses-context-in-calendar',
    'rfc9439/3.1/context-is-no-key',
    'Endpoint costs announce a context, and refuse it in a request for a calendar',
    refusingContextInCalendar,
  ),
  fault(
    'untested-moving-throughput',
    'rfc8189/4.1.1/tests-each-type',
    'The throughput differs in every answer, and a plain constraint on it is ignored',
    untestedMovingThroughput,
  ),
  fault(
    'untested-moving-throughput-in-list',
    'rfc8189/4.1.2/indexed-constraints',
    'The throughput differs in every answer, and tests are ignored where a list ends with it',
    untestedMovingThroughputInList,
  ),
  fault(
    'other-source-in-answer',
    'rfc9439/3.1/same-source',
    'Every answer says that its metric is nominal',
    onAnswer(measuring, ({ meta }) =>
      Object.assign(meta['cost-type'], { 'cost-context': { 'cost-source': 'nominal' } }),
    ),
  ),
  fault(
    'sla-without-link',
    'rfc9439/3.1/sla-link',
    'The SLA of a delay has its URI under another name',
    inContext('delay-rt', { 'cost-source': 'sla', parameters: { url: 'https://alto.example/sla' } }),
  ),

  fault(
    'long-statistic',
    'rfc9439/3.2/length',
    'A metric with a percentile has 33 characters',
    renaming({ 'delay-variation': 'delay-variation:p99.9999999999999' }),
  ),
  fault(
    'unknown-statistic',
    'rfc9439/3.2/statistic',
    'A metric has the statistic "avg"',
    renaming({ 'delay-variation': 'delay-variation:avg' }),
  ),
  fault(
    'percentile-above-100',
    'rfc9439/3.2/percentile',
    'A metric has the percentile 100.5',
    renaming({ 'delay-variation': 'delay-variation:p100.5' }),
  ),
  fault(
    'p50-for-median',
    'rfc9439/3.2/common-name',
    'A median is called p50',
    renaming({ 'delay-variation': 'delay-variation:p50' }),
  ),
  fault(
    'min-above-median',
    'rfc9439/3.2/order',
    'The least delay is above the median',
    onMetric('delay-ow:min', (value) => 2 * value),
  ),

  ...Object.entries(NON_NEGATIVE).map(([metric, rule]) =>
    fault(
      `negative-${metric}`,
      rule,
      `Each ${metric} is below zero`,
      onMetric(metric, (value) => -1 - value),
    ),
  ),
  fault(
    'wrong-ippm-family',
    'rfc9439/4.1.4/ippm-family',
    'A one-way delay is estimated from a round-trip metric of IPPM',
    inContext('delay-ow:p95', estimatedFrom('RTDelay_Active_IP-UDP-Periodic_RFC8912sec4_Seconds_95Percentile')),
  ),
  fault(
    'wrong-ippm-statistic',
    'rfc9439/4.1.4/ippm-statistic',
    'A percentile is estimated from a mean of IPPM',
    inContext('delay-ow:p95', estimatedFrom('OWDelay_Active_IP-UDP-Poisson-Payload250B_RFC8912sec7_Seconds_Mean')),
  ),
  fault(
    'loss-per-million',
    'rfc9439/4.4.2/percent',
    'Loss is in parts per million',
    onMetric('lossrate', (value) => 10_000 * value),
  ),
  fault(
    'half-hops',
    'rfc9439/4.5.2/whole-hops',
    'A hop count has a fraction',
    onMetric('hopcount', (value) => value + 0.5),
  ),
  fault(
    'half-hops-in-calendars',
    'rfc9439/4.5.2/whole-hops',
    'The last interval of a calendar has a fraction, whatever the metric',
    onMessage(['cost-filter', 'endpoint-costs'], (message, { places, multiCost }) => {
      const halved = (value: Loose): unknown => (Array.isArray(value) ? value.with(-1, value.at(-1) + 0.5) : value);
      if (places) changeCosts(message, (value) => (multiCost?.asArrays ? value.map(halved) : halved(value)));
    }),
  ),
  fault(
    'undefined-hop',
    'rfc9439/4.5.4/defines-hop',
    'An estimated hop count has no parameters',
    inContext('hopcount', { 'cost-source': 'estimation' }),
  ),
  fault(
    'nominal-throughput',
    'rfc9439/5.1.4/only-estimated',
    'The throughput is nominal',
    inContext('tput', { 'cost-source': 'nominal' }),
  ),
  fault(
    'unnamed-congestion-control',
    'rfc9439/5.1.4/algorithm',
    'An estimated throughput does not name its congestion control',
    inContext('tput', { 'cost-source': 'estimation', parameters: { model: 'fluid' } }),
  ),
  fault(
    'no-last-modified',
    'rfc9439/6.2/last-modified',
    'Answers to a POST have no Last-Modified',
    onReply(
      ({ service }) => service.accepts !== undefined,
      ({ headers: { 'last-modified': _, ...headers }, ...sent }) => ({ ...sent, headers }),
    ),
  ),
  fault(
    'undated-multi-costs',
    'rfc9439/6.2/last-modified',
    'Multi-cost answers have no Last-Modified',
    onReply(measuring, (sent) => {
      const { 'last-modified': _, ...headers } = sent.headers;
      return `${sent.body}`.includes('multi-cost-types') ? { ...sent, headers } : sent;
    }),
  ),
  fault(
    'nominal-routingcost',
    'rfc9439/6.3/routingcost-estimated',
    'A routingcost has the source "nominal"',
    inContext('routingcost', { 'cost-source': 'nominal' }),
  ),
];
