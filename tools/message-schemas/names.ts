// Names and addresses, which the messages of all RFCs share.
import { METRICS } from '../../suites/rfc7285/index.ts';
import { anyOf, type Definitions, either, object, ref, string, text } from './building.ts';

export const NAME = '[A-Za-z0-9_:@-]{0,64}';
export const PRIVATE_TOKEN = 'priv:[A-Za-z0-9_:-]{1,27}';

const OCTET = either('25[0-5]', '2[0-4][0-9]', '1[0-9][0-9]', '[1-9]?[0-9]');
const GROUP = '[0-9A-Fa-f]{1,4}';
export const IPV4 = `${OCTET}(?:\\.${OCTET}){3}`;

/** Up to `most` groups before "::". */
const head = (most: number): string => (most === 0 ? '' : `(?:(?:${GROUP}:){0,${most - 1}}${GROUP})?`);
const groups = (count: number): string => (count === 0 ? '' : `(?:${GROUP}:){${count}}`);
const BEFORE_LAST_32_BITS = either(
  groups(6),
  ...[0, 1, 2, 3, 4, 5].map((most) => `${head(most)}::${groups(5 - most)}`),
);
export const IPV6 = either(
  BEFORE_LAST_32_BITS + either(`${GROUP}:${GROUP}`, IPV4),
  `${head(6)}::${GROUP}`,
  `${head(7)}::`,
);

// Leading zeros in a length only warn.
export const IPV4_LENGTH = `/${either('0{0,2}[0-9]', '0?[12][0-9]', '0?3[0-2]')}`;
export const IPV6_LENGTH = `/${either('0?[0-9]{1,2}', '1[01][0-9]', '12[0-8]')}`;

const JSON_NUMBER = '(?:0|[1-9][0-9]*)(?:\\.[0-9]+)?(?:[eE][+-]?[0-9]+)?';
const COST_TYPE_NAMES = { 'cost-metric': ref('costMetric'), 'cost-mode': ref('costMode') };

export const names: Definitions = {
  pidName: text(NAME, 'A PID name (RFC 7285, 10.1).'),
  resourceId: text(NAME, 'A resource ID (RFC 7285, 10.2).'),
  versionTag: {
    description: 'One version of a resource (RFC 7285, 10.3).',
    ...object({ 'resource-id': string, tag: text('[!-~]{0,64}') }),
  },
  ipv4Prefix: text(IPV4 + IPV4_LENGTH, 'Such as 192.0.2.0/24.'),
  ipv6Prefix: text(IPV6 + IPV6_LENGTH, 'Such as 2001:db8::/32.'),
  endpoint: text(either(`ipv4:${IPV4}`, `ipv6:${IPV6}`), 'Such as ipv4:192.0.2.1 (RFC 7285, 10.4.1).'),
  askedEndpoint: text(
    either(`ipv4:${IPV4}(?:${IPV4_LENGTH})?`, `ipv6:${IPV6}(?:${IPV6_LENGTH})?`),
    'Such as ipv4:192.0.2.1. A server may take a prefix too.',
  ),
  costMetric: {
    description: 'A registered metric, with a statistic or without, or a private one (RFC 7285, 10.6; RFC 9439, 3.2).',
    type: 'string',
    maxLength: 32,
    anyOf: [
      { enum: METRICS },
      text(`${either(...METRICS)}:${either('cur|min|max|median|mean|stddev|stdvar', `p${JSON_NUMBER}`)}`),
      text(`${PRIVATE_TOKEN}(?::p[0-9]+\\.[0-9]+(?:[eE]-?[0-9]+)?)?`),
    ],
  },
  costMode: {
    description: 'A registered mode or a private one (RFC 9274, 3.2).',
    anyOf: [{ enum: ['numerical', 'ordinal', 'array'] }, text('priv:[A-Za-z0-9_:-]{0,27}')],
  },
  costContext: {
    description: 'Where the values of a metric come from (RFC 9439, 3.1).',
    ...object({}, { 'cost-source': { enum: ['nominal', 'sla', 'estimation'] }, parameters: true }),
  },
  costType: {
    description: 'A metric and a mode (RFC 7285, 10.7).',
    ...object(COST_TYPE_NAMES, { description: string, 'cost-context': ref('costContext') }),
    not: object({
      'cost-metric': { const: 'routingcost' },
      'cost-context': object({ 'cost-source': anyOf({ const: 'nominal' }, { const: 'sla' }) }),
    }),
  },
};

export const PERCENTILES = { 'rfc9439/3.2/percentile': 'a percentile is at most 100' };
