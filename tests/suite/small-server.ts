import { isIP } from 'node:net';
import { allChecks } from '../../suites/index.ts';
import { checksAbout, judgeWith } from '../support/checks.ts';
import { BASE, bodyOf, listening, requirement, withStatus } from './judging.ts';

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

function endpointsIn(object, name, optional) {
  const list = strings(object, name, /^ipv[46]:/, optional);
  if (!list.every((text) => isIP(text.slice(5)) === Number(text[3]))) throw 'E_INVALID_FIELD_VALUE';
  return list;
}

const pidOf = (endpoint) =>
  endpoint.startsWith('ipv4') && Number.parseInt(endpoint.slice(5), 10) < 128 ? 'low' : 'high';

const TESTS = {
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  eq: (a, b) => a === b,
};
const pick = (object, names) => Object.entries(object).filter(([name]) => names.length === 0 || names.includes(name));

function checkCostType(input) {
  const asked = get(input, 'cost-type', isObject);
  const named = Object.keys(COST_TYPE).map((name) => get(asked, name, (value) => typeof value === 'string'));
  if (named.join() !== Object.values(COST_TYPE).join()) throw 'E_INVALID_FIELD_VALUE';
}

function filter(input) {
  checkCostType(input);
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
  const endpoints = endpointsIn(input, 'endpoints');
  if (properties.length * endpoints.length === 0) throw 'E_INVALID_FIELD_VALUE';
  const values = endpoints.map((endpoint) => [endpoint, { 'net.pid': pidOf(endpoint) }]);
  return { meta: { 'dependent-vtags': [vtag] }, 'endpoint-properties': Object.fromEntries(values) };
}

function part(input) {
  const pids = strings(input, 'pids', /./);
  const types = strings(input, 'address-types', /./, true);
  const groups = pick(PIDS, pids).map(([pid, group]) => [pid, Object.fromEntries(pick(group, types))]);
  return { meta: { vtag }, 'network-map': Object.fromEntries(groups) };
}

function ecs(input) {
  checkCostType(input);
  if (input.constraints) throw 'E_INVALID_FIELD_VALUE';
  const sides = ['srcs', 'dsts'].map((side) => endpointsIn(get(input, 'endpoints', isObject), side, true));
  if (sides.flat().length === 0) throw 'E_INVALID_FIELD_VALUE';
  const [srcs, dsts] = sides.map((side) => (side.length > 0 ? side : ['ipv4:127.0.0.1']));
  const row = (src) => Object.fromEntries(dsts.map((dst) => [dst, COSTS[pidOf(src)][pidOf(dst)]]));
  return {
    meta: { 'cost-type': COST_TYPE },
    'endpoint-cost-map': Object.fromEntries(srcs.map((src) => [src, row(src)])),
  };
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
  part: { 'media-type': type('networkmap'), accepts: type('networkmapfilter'), uses: ['net'] },
  ecs: {
    'media-type': type('endpointcost'),
    accepts: type('endpointcostparams'),
    capabilities: { 'cost-type-names': ['n'] },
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
  part,
  ecs,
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

/**
 * Judges a lawful server that shares nothing with the reference server. `edits`, by resource or under "any", change its
 * replies. `about` names the rules of RFC 7285 whose checks are enough.
 */
export function judgeSmall(edits = {}, { about = undefined, ...options } = {}) {
  const handler = async (request, response) => {
    const id = request.url.slice(1);
    const text = await bodyOf(request);
    const reply = { ...(ANSWERS[id] ? answer(id, text) : { status: 404, text: '' }), id, request, sent: text };
    for (const edit of [edits[id], edits.any]) edit?.(reply);
    if (!reply.silent)
      response
        .writeHead(reply.status, { ...(reply.type && { 'content-type': reply.type }), ...reply.headers })
        .end(reply.text ?? JSON.stringify(reply.json));
  };
  const checks = about ? checksAbout(about.map((id) => `rfc7285/${id}`)) : allChecks;
  const settings = { seed: 1, fuzzRuns: 0, timeout: 2, only: BASE, ...options };
  return listening(handler, (origin) => judgeWith(checks, `${origin}/directory`, settings));
}

export const failed = (result) => withStatus(result, 'fail', 'error').map((id) => id.replace('rfc7285/', ''));
export const rule = (result, id) => requirement(result, `rfc7285/${id}`);
export const crash = (reply) =>
  Object.assign(reply, { status: 500, type: 'text/plain', text: 'TypeError\n  at handle' });
export const onError = (edit) => ({ any: (reply) => reply.status === 400 && edit(reply) });
export const onAnswer = (id, edit) => ({ [id]: (reply) => reply.status === 200 && edit(reply) });
export const entries = (edit) => ({ directory: ({ json }) => edit(json.resources, json) });
