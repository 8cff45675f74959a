import { judge } from '../../library/index.ts';
import { BASE, bodyOf } from './judging.ts';

const type = (name) => `application/alto-${name}+json`;
const COST_TYPE = { 'cost-mode': 'numerical', 'cost-metric': 'routingcost' };
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

export const vtag = { 'resource-id': 'net', tag: 'v1' };
const PIDS = { low: { ipv4: ['0.0.0.0/1'] }, high: { ipv4: ['128.0.0.0/1'], ipv6: ['::/0'] } };
const COSTS = { low: { low: 1, high: 5 }, high: { low: 7.5, high: 2 } };

function get(object, name, fits, optional = false) {
  if (object[name] === undefined && optional) return undefined;
  if (object[name] === undefined) throw 'E_MISSING_FIELD';
  if (!fits(object[name])) throw 'E_INVALID_FIELD_TYPE';
  return object[name];
}

function strings(object, name, pattern, optional) {
  const list = get(object, name, Array.isArray, optional) ?? [];
  if (!list.every((item) => typeof item === 'string' && pattern.test(item))) throw 'E_INVALID_FIELD_VALUE';
  return list;
}

const TESTS = {
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  eq: (a, b) => a === b,
};
const pick = (object, names) => Object.entries(object).filter(([name]) => names.length === 0 || names.includes(name));

function filter(input) {
  const asked = get(input, 'cost-type', isObject);
  const named = Object.keys(COST_TYPE).map((name) => get(asked, name, (value) => typeof value === 'string'));
  if (named.join() !== Object.values(COST_TYPE).join()) throw 'E_INVALID_FIELD_VALUE';
  const constraints = strings(input, 'constraints', /^(gt|ge|lt|le|eq)\s+-?[\d.e]+$/, true).map((text) =>
    text.split(/\s+/),
  );
  const pids = get(input, 'pids', isObject, true) ?? { srcs: [], dsts: [] };
  const [srcs, dsts] = ['srcs', 'dsts'].map((side) => strings(pids, side, /./));
  const meets = ([, cost]) => constraints.every(([operator, bound]) => TESTS[operator](cost, Number(bound)));
  const rows = pick(COSTS, srcs).map(([src, row]) => [src, Object.fromEntries(pick(row, dsts).filter(meets))]);
  return { meta: { 'dependent-vtags': [vtag], 'cost-type': COST_TYPE }, 'cost-map': Object.fromEntries(rows) };
}

function lookup(input) {
  const properties = strings(input, 'properties', /^net\.pid$/);
  const endpoints = strings(input, 'endpoints', /^(ipv4:((25[0-5]|2[0-4]\d|1?\d?\d)(\.|$)){4}|ipv6:[\da-f:]+)$/);
  if (properties.length * endpoints.length === 0) throw 'E_INVALID_FIELD_VALUE';
  const pidOf = (endpoint) =>
    endpoint.startsWith('ipv4') && Number.parseInt(endpoint.slice(5), 10) < 128 ? 'low' : 'high';
  const values = endpoints.map((endpoint) => [endpoint, { 'net.pid': pidOf(endpoint) }]);
  return { meta: { 'dependent-vtags': [vtag] }, 'endpoint-properties': Object.fromEntries(values) };
}

const ENTRIES = {
  net: { 'media-type': type('networkmap') },
  costs: { 'media-type': type('costmap'), uses: ['net'], capabilities: { 'cost-type-names': ['n'] } },
  filter: {
    'media-type': type('costmap'),
    accepts: type('costmapfilter'),
    uses: ['net'],
    capabilities: { 'cost-type-names': ['n'], 'cost-constraints': true },
  },
  lookup: {
    'media-type': type('endpointprop'),
    accepts: type('endpointpropparams'),
    capabilities: { 'prop-types': ['net.pid'] },
  },
};

const ANSWERS = {
  directory: () => ({
    meta: { 'default-alto-network-map': 'net', 'cost-types': { n: COST_TYPE } },
    resources: Object.fromEntries(Object.entries(ENTRIES).map(([id, entry]) => [id, { uri: `/${id}`, ...entry }])),
  }),
  net: () => ({ meta: { vtag }, 'network-map': PIDS }),
  costs: () => filter({ 'cost-type': COST_TYPE }),
  filter,
  lookup,
};

function answer(id, text) {
  try {
    const input = ENTRIES[id]?.accepts ? JSON.parse(text) : {};
    if (!isObject(input)) throw 'E_SYNTAX';
    return {
      status: 200,
      type: ENTRIES[id]?.['media-type'] ?? type('directory'),
      input,
      json: structuredClone(ANSWERS[id](input)),
    };
  } catch (code) {
    return { status: 400, type: type('error'), json: { meta: { code: typeof code === 'string' ? code : 'E_SYNTAX' } } };
  }
}

/** Judges a lawful server that shares nothing with the reference server. `edits`, by resource or under "any", change its replies. */
export function judgeSmall(edits = {}, options = {}) {
  const handler = async (request, response) => {
    const id = request.url.slice(1);
    const text = await bodyOf(request);
    const reply = { ...(ANSWERS[id] ? answer(id, text) : { status: 404, text: '' }), id, request, sent: text };
    for (const edit of [edits[id], edits.any]) edit?.(reply);
    if (!reply.silent)
      response
        .writeHead(reply.status, reply.type ? { 'content-type': reply.type } : {})
        .end(reply.text ?? JSON.stringify(reply.json));
  };
  return judge(handler, { seed: 1, fuzzRuns: 0, timeout: 2, only: BASE, ...options });
}
