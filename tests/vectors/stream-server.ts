// A server whose stream carries path vectors alone, unless `uses` adds the map, and whose changes touch only routes and bandwidths.
import { bodyOf, listening } from '../suite/judging.ts';
import { judgeWith } from '../support/checks.ts';
import { BOUNDARY, CONTENT_TYPE, DIRECTORY, MAP, read, type } from './field-server.ts';

const JSON_PATCH = 'application/json-patch+json';
const STREAM = {
  uri: '/updates',
  'media-type': 'text/event-stream',
  accepts: type('updatestreamparams'),
  capabilities: { 'incremental-change-media-types': { pv: JSON_PATCH }, 'support-stream-control': false },
};

function partsFor(input, version, partId) {
  const { srcs, dsts, properties } = read(input, () => false);
  const link = `link${version}`;
  const row = Object.fromEntries(dsts.map((dst) => [dst, [link]]));
  const rows = Object.fromEntries(srcs.map((src) => [src, row]));
  const vtag = { 'resource-id': `pv.${partId}`, tag: `v${version}` };
  const values = Object.fromEntries(Object.keys(properties).map((name) => [name, version]));
  return [
    [partId, type('endpointcost'), { meta: { vtag, 'cost-type': input['cost-type'] }, 'endpoint-cost-map': rows }],
    ['props', type('propmap'), { meta: { 'dependent-vtags': [vtag] }, 'property-map': { [`.ane:${link}`]: values } }],
  ];
}

function linesOf(parts) {
  const each = ([id, partType, json]) => [
    `--${BOUNDARY}`,
    `Content-Type: ${partType}`,
    `Content-ID: <${id}@alto.example>`,
    '',
    JSON.stringify(json),
  ];
  return [...parts.flatMap(each), `--${BOUNDARY}--`];
}

const event = (name, lines) => `event: ${name}\n${lines.map((line) => `data: ${line}\n`).join('')}\n`;

/**
 * With `watch`, the data changes once, right after a stream that is followed has had its first data.
 * `patched` says how many of the two parts get their JSON Patch. Gives the result and the substream IDs that came.
 */
export async function judgeStream(
  checks,
  { partId = 'ecs', uses = ['pv'], patched = 2, trigger = false, watch = undefined } = {},
) {
  const substreams = new Set();
  const ids = [];
  let version = 1;
  const change = () => {
    version++;
    for (const { id, input, response } of substreams) {
      for (const [part, , json] of partsFor(input, version, partId).slice(0, patched)) {
        const patch = Object.entries(json).map(([name, value]) => ({ op: 'replace', path: `/${name}`, value }));
        response.write(event(`${JSON_PATCH},${id}.${part}`, [JSON.stringify(patch)]));
      }
    }
  };
  const open = ({ add }, response) => {
    const asked = Object.entries(add).map(([id, entry]) => ({ ...entry, id, response }));
    const isMap = (each) => each['resource-id'] === 'net';
    ids.push(...Object.keys(add));
    if (asked.some((each) => !isMap(each) && `${each.id}.${partId}`.length > 64)) throw 'E_INVALID_FIELD_VALUE';
    const first = asked.map((each) =>
      isMap(each)
        ? event(`${type('networkmap')},${each.id}`, [JSON.stringify(MAP)])
        : event(`${CONTENT_TYPE},${each.id}`, linesOf(partsFor(each.input, version, partId))),
    );
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.write(event(type('updatestreamcontrol'), ['{"control-uri": null}']) + first.join(''));
    for (const each of asked.filter((one) => !isMap(one))) substreams.add(each);
    response.on('close', () => {
      for (const each of asked) substreams.delete(each);
    });
  };
  let answersWhileOpen = 0;
  const handler = async (request, response) => {
    const text = await bodyOf(request);
    const send = (contentType, body, status = 200) =>
      response.writeHead(status, { 'content-type': contentType }).end(body);
    const resources = { ...DIRECTORY.resources, updates: { ...STREAM, uses } };
    const routes = {
      '/directory': () => send(type('directory'), JSON.stringify({ ...DIRECTORY, resources })),
      '/net': () => send(type('networkmap'), JSON.stringify(MAP)),
      '/updates': () => open(JSON.parse(text), response),
      '/pv'() {
        send(CONTENT_TYPE, linesOf(partsFor(JSON.parse(text), version, partId)).join('\r\n'));
        if (watch && substreams.size > 0 && ++answersWhileOpen === 2) change();
      },
      '/trigger'() {
        change();
        response.end();
      },
    };
    try {
      routes[request.url]();
    } catch (code) {
      send(type('error'), JSON.stringify({ meta: { code: typeof code === 'string' ? code : 'E_SYNTAX' } }), 400);
    }
  };
  const result = await listening(handler, (origin) => {
    const access = trigger ? { trigger: `${origin}/trigger` } : { watch };
    return judgeWith(checks, `${origin}/directory`, { seed: 1, fuzzRuns: 0, timeout: 1, ...access });
  });
  return { result, ids };
}
