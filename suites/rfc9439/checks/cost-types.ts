// Checks on the cost types that the IRDs define.
import type { Check, Flaw, RequirementId } from '../../../harness/index.ts';
import { check, eachDirectory, expanded, isObject, member, misshapen, pointer, show } from '../../../harness/index.ts';
import { FROM_THE_IRD } from '../../rfc7285/index.ts';
import { type DefinedType, SOURCES, stringsWithin, typesDefinedIn } from '../messages/contexts.ts';
import {
  COMMON_NAMES,
  DEFINITIONS,
  looksLikePercentile,
  meaningOf,
  percentileIn,
  STATISTICS,
  withoutStatistic,
} from '../messages/metrics.ts';

const URI = /\b[a-z][a-z\d+.-]*:\/\/\S|\burn:\S/i;
const IPPM_NAME = /(?:\/assignments\/performance-metrics\/|urn:ietf:metrics:perf:)([A-Z][^\s/#]*_[^\s/#]*)/;

interface TypeRule {
  /** Follows "No cost type has". */
  having: string;
  applies: (type: DefinedType) => boolean;
  expects: string;
  holds: (type: DefinedType) => boolean;
  flaw: (type: DefinedType) => Flaw;
}

function onEachType(rule: RequirementId, { having, applies, expects, holds, flaw }: TypeRule): Check {
  const types = expanded(eachDirectory, (directory) => typesDefinedIn(directory).filter(applies));
  return check(
    rule,
    { ...types, none: `No cost type has ${having}.` },
    { sends: FROM_THE_IRD, expects },
    ([directory, type], { expect }) => {
      expect.of(directory).that(holds(type), () => flaw(type));
    },
  );
}

function metricFlaw({ metric, path }: DefinedType, what: string, expected: string): Flaw {
  return {
    message: `the cost metric ${show(metric)} ${what}`,
    expected,
    actual: show(metric),
    path: pointer([...path, 'cost-metric']),
  };
}

function contextFlaw({ name, context, path }: DefinedType, what: string, expected: string): Flaw {
  return {
    message: `the cost type ${show(name)} ${what}`,
    expected,
    actual: show(context, 300),
    path: pointer([...path, 'cost-context']),
  };
}

const familyOf = ({ base }: DefinedType): string | undefined => DEFINITIONS.get(base)?.ippm;

function ippmNamesOf(type: DefinedType): string[] {
  if ((type.source ?? 'estimation') !== 'estimation' || !familyOf(type)) return [];
  return stringsWithin(type.parameters).flatMap((text) => IPPM_NAME.exec(text)?.[1] ?? []);
}

const ownIppmNames = (type: DefinedType): string[] =>
  ippmNamesOf(type).filter((name) => name.startsWith(`${familyOf(type)}`));

/** The statistic with which the name of an IPPM metric ends. From raw samples any can be computed. */
function ippmStatistic(name: string): number | string | undefined {
  const last = name.slice(name.lastIndexOf('_') + 1).toLowerCase();
  const statistic = last.replace(/^(\d+)percentile$/, 'p$1');
  return STATISTICS.includes(statistic) || percentileIn(statistic) !== undefined
    ? meaningOf({ base: '', statistic })
    : undefined;
}

function hasLink(type: DefinedType): boolean {
  // The member that the RFC names can hold any URI. Elsewhere we must tell one from other text.
  const named = member(type.parameters, 'link');
  if (typeof named === 'string' && named !== '') return true;
  return !familyOf(type) && stringsWithin(type.parameters).some((text) => URI.test(text));
}

const isEmpty = (value: unknown): boolean => [undefined, 'null', '""', '{}', '[]'].includes(JSON.stringify(value));

export const statisticChecks = [
  onEachType('rfc9439/3.2/length', {
    having: 'a statistic',
    applies: ({ metric }) => withoutStatistic(metric) !== metric,
    expects: 'At most 32 characters in each metric that has a statistic.',
    holds: ({ metric }) => metric.length <= 32,
    flaw: (type) => metricFlaw(type, `has ${type.metric.length} characters`, 'at most 32'),
  }),
  onEachType('rfc9439/3.2/statistic', {
    having: 'a statistic',
    applies: ({ statistic }) => statistic !== undefined,
    expects: 'A listed statistic, or a percentile, after the colon of a registered metric.',
    holds: ({ statistic = '' }) => STATISTICS.includes(statistic) || looksLikePercentile(statistic),
    flaw: (type) =>
      metricFlaw(type, 'has an unknown statistic', `${STATISTICS.join(', ')}, or a percentile such as p95`),
  }),
  onEachType('rfc9439/3.2/percentile', {
    having: 'a percentile',
    applies: ({ statistic }) => looksLikePercentile(statistic),
    expects: 'A JSON number from 0 to 100 after the "p".',
    holds: ({ statistic }) => percentileIn(statistic) !== undefined,
    flaw: (type) => metricFlaw(type, 'has no valid percentile', '"p" and a JSON number from 0 to 100'),
  }),
  onEachType('rfc9439/3.2/common-name', {
    having: 'a valid percentile',
    applies: ({ statistic }) => percentileIn(statistic) !== undefined,
    expects: 'No percentile of 0, 50 or 100.',
    holds: ({ statistic }) => !COMMON_NAMES.has(Number(percentileIn(statistic))),
    flaw: (type) =>
      metricFlaw(type, 'has a more common name', show(`${type.base}:${COMMON_NAMES.get(Number(meaningOf(type)))}`)),
  }),
];

export const contextChecks = [
  onEachType('rfc9439/3.1/context', {
    having: 'a "cost-context"',
    applies: ({ context }) => context !== undefined,
    expects: 'An object in each "cost-context".',
    holds: ({ context }) => isObject(context),
    flaw: ({ path, context }) => misshapen([...path, 'cost-context'], context, 'an object'),
  }),
  onEachType('rfc9439/3.1/has-source', {
    having: 'a "cost-context"',
    applies: ({ context }) => isObject(context),
    expects: 'A "cost-source" in each "cost-context".',
    holds: ({ source }) => source !== undefined,
    flaw: ({ path, context }) => misshapen([...path, 'cost-context', 'cost-source'], undefined, 'a string', context),
  }),
  onEachType('rfc9439/3.1/source-registered', {
    having: 'a "cost-source"',
    applies: ({ source }) => source !== undefined,
    expects: `One of ${SOURCES.join(', ')}.`,
    holds: ({ source }) => SOURCES.includes(source as string),
    flaw: (type) =>
      contextFlaw(
        type,
        `has the source ${show(type.source)}, which is not in our snapshot of the registry`,
        SOURCES.join(', '),
      ),
  }),
  onEachType('rfc9439/3.1/sla-link', {
    having: 'the source "sla"',
    applies: ({ source }) => source === 'sla',
    expects: 'A link in its "parameters".',
    holds: hasLink,
    flaw: (type) => contextFlaw(type, 'has no link to its SLA', 'a URI as "link" in "parameters"'),
  }),
  onEachType('rfc9439/4.1.4/ippm-family', {
    having: 'a URI of the IPPM registry',
    applies: (type) => ippmNamesOf(type).length > 0,
    expects: 'An IPPM metric of the family that measures the cost metric.',
    holds: (type) => ownIppmNames(type).length > 0,
    flaw: (type) =>
      contextFlaw(
        type,
        `is estimated from ${show(ippmNamesOf(type)[0])}`,
        `an IPPM metric that starts with ${familyOf(type)}`,
      ),
  }),
  onEachType('rfc9439/4.1.4/ippm-statistic', {
    having: 'an IPPM metric of its own family',
    applies: (type) => ownIppmNames(type).length > 0,
    expects: 'The statistic of the cost metric, or none that we know, at the end of its name.',
    holds: (type) => ownIppmNames(type).some((name) => [undefined, meaningOf(type)].includes(ippmStatistic(name))),
    flaw: (type) =>
      contextFlaw(type, `is estimated from ${show(ownIppmNames(type)[0])}`, `the statistic of ${type.metric}`),
  }),
  onEachType('rfc9439/4.5.4/defines-hop', {
    having: 'hopcount from the source "estimation"',
    applies: ({ base, source }) => base === 'hopcount' && source === 'estimation',
    expects: 'Some "parameters".',
    holds: ({ parameters }) => !isEmpty(parameters),
    flaw: (type) => contextFlaw(type, 'does not say what a hop is', '"parameters" that define a hop'),
  }),
  onEachType('rfc9439/5.1.4/only-estimated', {
    having: 'the metric tput',
    applies: ({ base }) => base === 'tput',
    expects: 'Neither the source "nominal" nor "sla".',
    holds: ({ source }) => source !== 'nominal' && source !== 'sla',
    flaw: (type) => contextFlaw(type, `has a throughput from the source ${show(type.source)}`, '"estimation"'),
  }),
  onEachType('rfc9439/5.1.4/algorithm', {
    having: 'tput from the source "estimation"',
    applies: ({ base, source }) => base === 'tput' && source === 'estimation',
    expects: '"congestion-control-algorithm" in its "parameters".',
    holds: ({ parameters }) => !isEmpty(member(parameters, 'congestion-control-algorithm')),
    flaw: (type) =>
      contextFlaw(
        type,
        'does not name its congestion control',
        'a URI as "congestion-control-algorithm" in "parameters"',
      ),
  }),
  onEachType('rfc9439/6.3/routingcost-estimated', {
    having: 'routingcost with a registered source',
    applies: ({ metric, source }) => metric === 'routingcost' && SOURCES.includes(source as string),
    expects: 'The source "estimation".',
    holds: ({ source }) => source === 'estimation',
    flaw: (type) =>
      contextFlaw(type, `has routingcost from the source ${show(type.source)}`, '"estimation", or no context'),
  }),
];
