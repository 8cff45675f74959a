// A TIPS server with the faults and the habits that one in the field has. It shares nothing with the reference server.
import { bodyOf } from '../suite/judging.ts';

const MAP = 'application/alto-networkmap+json';
const TIPS = 'application/alto-tips+json';
const PATCH = 'application/merge-patch+json';
const FIRST = 100;
const KEPT = 4;

const directory = {
  meta: { 'default-alto-network-map': 'net' },
  resources: {
    net: { uri: '/maps/net', 'media-type': MAP },
    hidden: { uri: '/maps/hidden', 'media-type': MAP },
    tips: {
      uri: '/tips',
      'media-type': TIPS,
      accepts: 'application/alto-tipsparams+json',
      capabilities: { 'incremental-change-media-types': { net: PATCH } },
    },
  },
};

const metaOf = (id, seq) => ({ vtag: { 'resource-id': id, tag: `v${seq}` } });
const movingPid = (seq) => ({ moving: { ipv4: [`10.${seq % 256}.0.0/16`] } });
const mapAt = (id, seq) => ({
  meta: metaOf(id, seq),
  'network-map': { all: { ipv4: ['0.0.0.0/0'] }, ...movingPid(seq) },
});

/**
 * A POST to /trigger makes a new version. With `wrongStep`, each step leaves the PIDs as they were.
 * With `ownViews`, each open request gets a URI of its own.
 */
export function fieldServer({ wrongStep = false, ownViews = false } = {}) {
  let end = FIRST + 1;
  let views = 0;
  const start = () => Math.max(FIRST, end - KEPT);

  function open(text) {
    let request = {};
    try {
      request = JSON.parse(text);
    } catch {
      return [400, 'application/alto-error+json', { meta: { code: 'E_PARSE' }, detail: 'JSON parse error' }];
    }
    const id = request['resource-id'];
    if (id !== 'net' && id !== 'hidden') return [500, 'text/plain', 'Traceback (most recent call last)'];
    const graph = { 'start-seq': start(), 'end-seq': end, 'start-edge-rec': { 'seq-i': 0, 'seq-j': end } };
    const summary = { 'updates-graph-summary': graph, 'server-push': false };
    return [
      200,
      TIPS,
      { 'tips-view-uri': `/tips/${id}${ownViews ? `-${++views}` : ''}`, 'tips-view-summary': summary },
    ];
  }

  function edge(id, from, to, accept) {
    if (!accept.includes('*/*') && !accept.includes(TIPS)) return [406, 'text/plain', 'Not acceptable'];
    if (from === 0 && to >= start() && to <= end) return [200, MAP, mapAt(id, to)];
    if (from < start() || to !== from + 1 || to > end) return [404, 'text/plain', 'Not found'];
    return [200, id === 'net' ? PATCH : TIPS, { meta: metaOf(id, to), 'network-map': wrongStep ? {} : movingPid(to) }];
  }

  function answer({ method, url, headers }, body) {
    const [, id, from, to] = /^\/tips\/(net|hidden)(?:-\d+)?\/ug\/(\d+)\/(\d+)$/.exec(url) ?? [];
    if (id && method === 'GET') return edge(id, Number(from), Number(to), headers.accept ?? '');
    if (url === '/directory') return [200, 'application/alto-directory+json', directory];
    if (url.startsWith('/maps/')) return [200, MAP, mapAt(url.slice('/maps/'.length), end)];
    if (url === '/tips' && method === 'POST') return open(body);
    if (url !== '/trigger') return [404, 'text/plain', 'Not found'];
    end++;
    return [200, 'text/plain', 'done'];
  }

  return async (request, response) => {
    const [status, type, body] = answer(request, await bodyOf(request));
    response.writeHead(status, { 'content-type': type }).end(typeof body === 'string' ? body : JSON.stringify(body));
  };
}
