// Cost maps and endpoint costs, in all the forms that later RFCs give them, and the requests for them.
import { DEFINITIONS } from '../../suites/rfc9439/messages/metrics.ts';
import {
  anyOf,
  boolean,
  type Definitions,
  either,
  having,
  listOf,
  type MessageSchema,
  mapOf,
  nothing,
  number,
  object,
  ref,
  type Schema,
  someOf,
  string,
  text,
  when,
} from './building.ts';
import { PERCENTILES } from './names.ts';

const WEEKDAY = 'Mon|Tue|Wed|Thu|Fri|Sat|Sun';
const MONTH = 'Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec';
const DAY = '0[1-9]|[12][0-9]|3[01]';
const TIME = '(?:[01][0-9]|2[0-3]):[0-5][0-9]:(?:[0-5][0-9]|60)';
const COUNT = { type: 'integer', minimum: 1 };
export const INTERVALS = { 'time-interval-size': { ...number, minimum: 0 }, 'number-of-intervals': COUNT };

const BOUND = '[+-]?(?:[0-9]+(?:\\.[0-9]*)?|\\.[0-9]+)(?:[eE][+-]?[0-9]+)?';
const BLANK = '[ \\t\\r\\n]';

const ofMode = (mode: string, metric: Schema = true): Schema =>
  object({ 'cost-mode': { const: mode }, 'cost-metric': metric });

/** The sorts of cost types that have a rule for their values, each with that rule. */
const VALUES: Record<string, [type: Schema, value: Schema]> = {
  numerical: [ofMode('numerical'), number],
  ordinal: [ofMode('ordinal'), { type: 'integer', minimum: 0 }],
  performance: [ofMode('numerical', text(`${either(...DEFINITIONS.keys())}(?::.*)?`)), { ...number, minimum: 0 }],
  hop: [ofMode('numerical', text('hopcount(?::(?:cur|min|max))?')), { type: 'integer' }],
  pathVector: [ofMode('array', { const: 'ane-path' }), listOf(ref('pidName'))],
};

const valueParts = Object.entries(VALUES).flatMap(([sort, [type, value]]) => [
  [`${sort}Type`, type],
  [`${sort}Cost`, value],
  [`${sort}CostOrCalendar`, anyOf(ref(`${sort}Cost`), listOf(anyOf(ref(`${sort}Cost`), nothing)))],
]);

export const costParts: Definitions = {
  ...Object.fromEntries(valueParts),
  calendarResponseAttributes: {
    description: 'When the values of some calendars apply (RFC 8896, 5.1.2).',
    ...object(
      {
        'calendar-start-time': text(`(?:Date: )?(?:${WEEKDAY}), (?:${DAY}) (?:${MONTH}) [0-9]{4} ${TIME} GMT`),
        ...INTERVALS,
      },
      { 'cost-type-names': someOf(string), repeated: COUNT },
    ),
  },
  constraint: text(
    `(?:\\[[0-9]+\\]${BLANK})?${BLANK}*(?:gt|lt|ge|le|eq)${BLANK}+${BOUND}${BLANK}*`,
    'Such as "le 5" (RFC 7285, 11.3.2.3), or "[1] le 5" for the second type (RFC 8189, 4.1.2).',
  ),
  askedCostType: object({ 'cost-metric': string, 'cost-mode': string }),
};

const MULTI_COST = object({ 'cost-type': { type: 'object', maxProperties: 0 } });
const withMeta = (meta: Schema): Schema => object({ meta });

function costs(name: string, key: Schema, tags: Definitions): Record<string, unknown> {
  const eachCost = (cost: Schema): Schema => object({ [name]: mapOf(undefined, mapOf(undefined, cost)) });
  const valueRules = (orCalendar: string): Schema => ({
    allOf: Object.keys(VALUES).flatMap((sort) => {
      const value = ref(`${sort}Cost${orCalendar}`);
      const onlySuchTypes = { allOf: [MULTI_COST, object({ 'multi-cost-types': listOf(ref(`${sort}Type`)) })] };
      return [
        when(withMeta(object({ 'cost-type': ref(`${sort}Type`) })), eachCost(value)),
        when(withMeta(onlySuchTypes), eachCost(listOf(anyOf(value, nothing)))),
      ];
    }),
  });
  const meta = {
    ...object(
      { ...tags, 'cost-type': { type: 'object' } },
      { 'calendar-response-attributes': someOf(ref('calendarResponseAttributes')) },
    ),
    ...when(
      MULTI_COST,
      object({ 'multi-cost-types': someOf(ref('costType')) }),
      object({ 'cost-type': ref('costType') }),
    ),
  };
  return {
    ...object({ meta, [name]: mapOf(key, mapOf(key, true)) }),
    allOf: [
      when(withMeta(MULTI_COST), eachCost({ type: 'array' })),
      when(withMeta(having('calendar-response-attributes')), valueRules('OrCalendar'), valueRules('')),
    ],
  };
}

const VALUE_RULES = [
  'rfc7285/6.1.2.1/numbers',
  'rfc7285/6.1.2.2/ranks',
  'rfc9275/6.5.1/vectors',
  'rfc9275/6.1/element-name',
  ...[...DEFINITIONS.values()].map(({ rule }) => rule),
];

const UNSTATED_COSTS = {
  ...PERCENTILES,
  'rfc8189/4.1.2/arrays': 'an array has one place for each cost type',
  ...Object.fromEntries(VALUE_RULES.map((id) => [id, 'among cost types of several sorts, the value in each place'])),
  'rfc8896/5.1.2/calendars': 'a type comes as a calendar for all pairs or for none',
  'rfc8896/3.3/length': 'a calendar has "number-of-intervals" values',
  'rfc8896/5/start-time': 'the day of a start time exists in its month',
};

const FORMS =
  'with several cost types (RFC 8189), as calendars (RFC 8896), or as the first part of a path vector answer';

const costMap: MessageSchema = {
  mediaType: 'application/alto-costmap+json',
  about: `A cost map, full or filtered (RFC 7285, 11.2.3.6): plain, ${FORMS} (RFC 9275).`,
  body: costs('cost-map', ref('pidName'), { 'dependent-vtags': { ...someOf(ref('versionTag')), maxItems: 1 } }),
  unstated: UNSTATED_COSTS,
};

const endpointCosts: MessageSchema = {
  mediaType: 'application/alto-endpointcost+json',
  about: `The costs between endpoints (RFC 7285, 11.5.1.6): plain, ${FORMS} (RFC 9275).`,
  body: costs('endpoint-cost-map', ref('endpoint'), {}),
  unstated: UNSTATED_COSTS,
};

function costRequest(required: Definitions, optional: Definitions): Record<string, unknown> {
  const asksForCalendar = object({ calendared: { type: 'array', contains: { const: true } } });
  const none = { type: 'array', maxItems: 0 };
  return {
    ...object(required, {
      'cost-type': { allOf: [ref('askedCostType'), { not: having('description') }] },
      'multi-cost-types': someOf(ref('askedCostType')),
      'testable-cost-types': someOf(ref('askedCostType')),
      constraints: listOf(ref('constraint')),
      'or-constraints': someOf(someOf(ref('constraint'))),
      calendared: listOf(boolean),
      'ane-property-names': listOf(string),
      ...optional,
    }),
    oneOf: [having('cost-type'), having('multi-cost-types')],
    not: having('constraints', 'or-constraints'),
    ...when(asksForCalendar, object({}, { constraints: none, 'or-constraints': none })),
  };
}

const UNSTATED_REQUESTS = {
  'rfc8189/4.1.2/client-tests': 'the index of a constraint names a type of the request',
  'rfc8896/5.1.1/client-flags': '"calendared" has one flag for each type',
};
const MEMBERS = 'with the members of RFC 8189, 8896 and 9275';
const pids = listOf(ref('pidName'));
const endpoints = listOf(ref('askedEndpoint'));

const costMapFilter: MessageSchema = {
  mediaType: 'application/alto-costmapfilter+json',
  about: `A request for a filtered cost map (RFC 7285, 11.3.2.3), ${MEMBERS}.`,
  body: costRequest({}, { pids: object({ srcs: pids, dsts: pids }) }),
  unstated: UNSTATED_REQUESTS,
};

const endpointCostRequest: MessageSchema = {
  mediaType: 'application/alto-endpointcostparams+json',
  about: `A request for the costs between endpoints (RFC 7285, 11.5.1.3), ${MEMBERS}.`,
  body: costRequest(
    {
      endpoints: {
        ...object({}, { srcs: endpoints, dsts: endpoints }),
        anyOf: [object({ srcs: someOf(true) }), object({ dsts: someOf(true) })],
      },
    },
    {},
  ),
  unstated: UNSTATED_REQUESTS,
};

export const costSchemas = [costMap, costMapFilter, endpointCosts, endpointCostRequest];
