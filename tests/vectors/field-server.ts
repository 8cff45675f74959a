// A server of path vectors with the habits of a public one. It shares nothing with the reference server.
import { randomBytes } from 'node:crypto';
import { isIP } from 'node:net';
import { allChecks } from '../../suites/index.ts';
import { bodyOf, listening } from '../suite/judging.ts';
import { judgeWith } from '../support/checks.ts';

export const type = (name) => `application/alto-${name}+json`;
const VECTOR = { 'cost-mode': 'array', 'cost-metric': 'ane-path' };
const BANDWIDTH = 'max-reservable-bandwidth';
export const BOUNDARY = '0123456789abcdef0123456789abcdef';
export const CONTENT_TYPE = `multipart/related; boundary=${BOUNDARY}; type=${type('endpointcost')}; charset=utf-8`;

export const MAP = {
  meta: { vtag: { 'resource-id': 'net', tag: '1' } },
  'network-map': { low: { ipv4: ['0.0.0.0/1'] }, high: { ipv4: ['128.0.0.0/1'] } },
};
export const DIRECTORY = {
  meta: { 'default-alto-network-map': 'net', 'cost-types': { vector: VECTOR } },
  resources: {
    net: { uri: '/net', 'media-type': type('networkmap') },
    pv: {
      uri: '/pv',
      'media-type': `multipart/related;type=${type('endpointcost')}`,
      accepts: type('endpointcostparams'),
      capabilities: { 'cost-type-names': ['vector'], 'ane-property-names': [BANDWIDTH] },
    },
  },
};

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const isEndpoint = (text) => /^ipv[46]:/.test(text) && isIP(text.slice(5)) === Number(text[3]);
const isString = (value) => typeof value === 'string';
const fresh = () => randomBytes(6).toString('hex');

function get(object, name, fits, absent) {
  if (object[name] === undefined && absent) return absent;
  if (object[name] === undefined) throw 'E_MISSING_FIELD';
  if (!fits(object[name])) throw 'E_INVALID_FIELD_TYPE';
  return object[name];
}

function strings(object, name, isValid) {
  const list = get(object, name, Array.isArray, []);
  if (!list.every((each) => isString(each) && isValid(each))) throw 'E_INVALID_FIELD_VALUE';
  return list;
}

export function read(input, has) {
  if (!isObject(input)) throw 'E_SYNTAX';
  const crashes = has('crashes');
  if (crashes && (!input['cost-type'] || !input.endpoints)) throw 'crash';
  const asked = get(input, 'cost-type', isObject);
  if (
    Object.keys(VECTOR)
      .map((name) => get(asked, name, isString))
      .join() !== 'array,ane-path'
  )
    throw crashes ? 'crash' : 'E_INVALID_FIELD_VALUE';
  if (input.constraints && !has('serves constraints')) throw 'E_INVALID_FIELD_VALUE';
  const endpoints = get(input, 'endpoints', isObject);
  if (has('needs sources') && !endpoints.srcs) throw 'crash';
  const sides = ['srcs', 'dsts'].map((side) => strings(endpoints, side, isEndpoint));
  if (sides.flat().length === 0) throw 'E_INVALID_FIELD_VALUE';
  const [srcs, dsts] = sides.map((side) => (side.length > 0 ? side : ['ipv4:127.0.0.1']));
  const known = has('underscores') ? BANDWIDTH.replaceAll('-', '_') : BANDWIDTH;
  const names = strings(input, 'ane-property-names', (name) => name === BANDWIDTH || name === known);
  return { srcs, dsts, properties: names.includes(known) ? { [known]: 1e9 } : {} };
}

/** All IPv4 traffic crosses one link. There is no route to an IPv6 endpoint, and such a source is unknown. */
function partsFor({ srcs, dsts, properties }, has) {
  const link = `link${fresh()}`;
  const key = (endpoint) => (has('bare addresses') ? endpoint.slice(5) : endpoint);
  const isV4 = (endpoint) => endpoint.startsWith('ipv4');
  const row = Object.fromEntries(dsts.map((dst) => [key(dst), isV4(dst) ? [link] : []]));
  const rows = Object.fromEntries(srcs.filter(isV4).map((src) => [key(src), row]));
  const vtag = { 'resource-id': 'pv.ecs', tag: fresh() };
  const members = srcs.some(isV4) && dsts.some(isV4) ? { [`.ane:${link}`]: properties } : {};
  return [
    ['ecs', type('endpointcost'), { meta: { vtag, 'cost-type': VECTOR }, 'endpoint-cost-map': rows }],
    ['propmap', type('propmap'), { meta: { 'dependent-vtags': [vtag] }, 'property-map': members }],
  ];
}

function answer(text, host, has) {
  try {
    const domain = has('port in Content-ID') ? host : 'alto.example';
    const lines = partsFor(read(JSON.parse(text), has), has).flatMap(([id, partType, json]) => [
      `--${BOUNDARY}`,
      `Content-Type: ${partType}`,
      `Content-ID: <${id}@${domain}>`,
      ...(has('base64')
        ? ['Content-Transfer-Encoding: base64', '', btoa(JSON.stringify(json))]
        : ['', JSON.stringify(json)]),
    ]);
    return [200, CONTENT_TYPE, [...lines, `--${BOUNDARY}--`, ''].join('\r\n')];
  } catch (code) {
    if (code === 'crash') return [500, 'text/plain', 'KeyError\n  in post'];
    return [400, type('error'), JSON.stringify({ meta: { code: isString(code) ? code : 'E_SYNTAX' } })];
  }
}

/** `instead` answers for the path vector resource. */
export function judgeField(faults = [], { instead = undefined, ...settings } = {}) {
  const handler = async (request, response) => {
    const text = await bodyOf(request);
    const replies = {
      '/directory': () => [200, type('directory'), JSON.stringify(DIRECTORY)],
      '/net': () => [200, type('networkmap'), JSON.stringify(MAP)],
      '/pv': () => answer(text, request.headers.host, (fault) => faults.includes(fault)),
    };
    if (instead && request.url === '/pv') return instead(request, response);
    const [status, contentType, body] = replies[request.url]?.() ?? [404, 'text/plain', ''];
    response.writeHead(status, { 'content-type': contentType }).end(body);
  };
  const options = { seed: 1, fuzzRuns: 10, timeout: 2, ...settings };
  return listening(handler, (origin) => judgeWith(allChecks, `${origin}/directory`, options));
}

/** The server also lacks costs and a "pid" lookup, which is no concern of the path vectors. */
export const failedOnVectors = (result) =>
  result.requirements
    .filter(({ status, findings }) => status === 'error' || findings.some(({ resource }) => resource === 'pv'))
    .map(({ id }) => id);
