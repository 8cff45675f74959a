import { type Reply, type Request, reply, withHeaders } from '../../core/messages.ts';
import { LINKED_IRD, ROOT_IRD } from '../../core/resources.ts';
import type { Twist, Wrappers } from '../../core/seams.ts';
import { variant } from '../../core/variant.ts';
import { MEDIA } from '../../data/protocol.ts';
import { anything, occasionally, onDirectory, onEntry, onReply, ordinalMap, plainFilter } from '../../edits/index.ts';
import { EACH_EXCHANGE, SERVED } from './rules.ts';

const redirect = (status: number, location: string) => withHeaders(reply(status), { location });
const MAX_RESULTS = 1000;

const seeOther: Twist = () => {
  const results = new Map<string, Reply>();
  let count = 0;
  return {
    serve(next, request) {
      const result = request.method === 'GET' && results.get(request.url.pathname);
      if (result) return result;
      const answer = next(request);
      if (request.role !== 'query' || request.method !== 'POST' || answer.status !== 200) return answer;
      results.set(`/results/${++count}`, answer);
      results.delete(`/results/${count - MAX_RESULTS}`);
      return redirect(303, `/results/${count}`);
    },
  };
};

/** Deeper than the real path, so that relative URIs only work when they are resolved after the redirect. */
const OLD_PATH = '/archive/old/ird/directory';

const movedDirectory: Wrappers = {
  ...onEntry('directory', (entry) => {
    entry.uri = entry.uri.replace(LINKED_IRD, OLD_PATH);
  }),
  serve: (next, request) => (request.url.pathname === OLD_PATH ? redirect(307, LINKED_IRD) : next(request)),
};

/** Answers a request for a resource, or a control request, before the server looks at it. */
function screening(judge: (request: Request) => Reply | false | undefined): Wrappers {
  return { serve: (next, request) => (request.role !== 'driver' && judge(request)) || next(request) };
}

function acceptsOwnType({ headers: { accept = '*/*' }, resource }: Request): boolean {
  const [type = ''] = resource ? resource.service.type.split(';') : [];
  return accept.includes('*/*') || accept.includes(type);
}

function onContentType(change: (type: string) => string): Wrappers {
  return {
    deliver(next, original, request) {
      const sent = next(original, request);
      const type = sent.headers['content-type'];
      return type ? withHeaders(sent, { 'content-type': change(`${type}`) }) : sent;
    },
  };
}

export const httpVariants = [
  variant(
    'see-other',
    ['rfc7285/8.3.3/see-other', ...EACH_EXCHANGE, 'rfc8895/6.4/full-replacement'],
    'Each valid query is answered with a 303',
    seeOther,
  ),
  variant(
    'temporary-redirect',
    [...EACH_EXCHANGE, 'rfc8895/6.6/missing-add', 'rfc8895/6.6/closes-connection'],
    'Each request for a resource is first answered with a 307',
    screening(({ resource, url }) => resource && url.search === '' && redirect(307, `${url.pathname}?replica=2`)),
  ),
  variant(
    'moved-directory',
    ['rfc7285/9.2/directory', ...SERVED],
    'The linked IRD lies behind a redirect',
    movedDirectory,
  ),
  variant(
    'busy',
    ['rfc7285/8.5.3/overload', ...EACH_EXCHANGE, 'rfc8895/7.5/add', 'rfc8895/7.6/reused-id'],
    'Every tenth request gets a 503 with "Retry-After: 0"',
    occasionally(10, () => withHeaders(reply(503), { 'retry-after': '0' })),
  ),
  variant(
    'busy-until-date',
    ['rfc7285/8.5.3/overload', ...EACH_EXCHANGE],
    'Every tenth request gets a 503 whose Retry-After is the present date',
    occasionally(10, () => {
      const date = new Date().toUTCString();
      return withHeaders(reply(503), { date, 'retry-after': date });
    }),
  ),
  variant(
    'busy-without-retry-after',
    [...EACH_EXCHANGE, 'rfc7285/8.5.2/missing-field'],
    'Every 25th request gets a bare 503',
    occasionally(25, () => reply(503)),
  ),
  variant(
    'drops-connections',
    ['rfc7285/8.3/http', ...EACH_EXCHANGE, 'rfc7285/8.5.2/missing-field', 'rfc8895/7.5/add', 'rfc8895/7.6/reused-id'],
    'Every 25th request has its connection dropped',
    occasionally(25, ({ socket }) => {
      socket.destroy();
      return reply(503);
    }),
  ),
  variant(
    'ird-as-answer',
    [...SERVED, 'rfc7285/8.3.3/media-type', 'rfc7285/11.3.2.6/matches-full-map'],
    'Ordinal cost maps and one filter answer with an IRD',
    (core) =>
      onReply(
        (resource) => ordinalMap(resource) || plainFilter(resource),
        (_, { url }) => {
          const root = core.resources.find(({ path }) => path === ROOT_IRD);
          return reply(
            200,
            MEDIA.directory,
            JSON.stringify(root && core.seams.directory(root, core.resources, url.origin)),
          );
        },
      ),
  ),
  variant(
    'charset',
    ['rfc7285/8.3.3/media-type', 'rfc7285/8.5.1/media-type', 'rfc8895/6.1/media-type', ...EACH_EXCHANGE],
    'Each Content-Type has a charset',
    onContentType((type) => `${type}; charset=UTF-8`),
  ),
  variant(
    'upper-case-types',
    ['rfc7285/8.3.3/media-type', 'rfc7285/8.5.1/media-type', 'rfc8895/6.1/media-type', ...EACH_EXCHANGE],
    'Media types are in upper case',
    onContentType((type) => type.replace(/^[^;]+/, (name) => name.toUpperCase())),
  ),
  variant(
    'pretty-json',
    [...SERVED, 'rfc7285/8.2/json', 'rfc7285/8.2/unique-keys'],
    'Answers are indented',
    onReply(
      ({ kind }) => kind !== 'stream' && kind !== 'path-vector',
      (sent) => (sent.body ? { ...sent, body: JSON.stringify(JSON.parse(`${sent.body}`), null, 2) } : sent),
    ),
  ),
  variant('no-keep-alive', ['rfc7285/8.3/http', ...EACH_EXCHANGE], 'Each connection serves one request', {
    deliver: (next, sent, request) => withHeaders(next(sent, request), { connection: 'close' }),
  }),
  variant(
    'localhost',
    ['rfc7285/9.2.2/uri', ...EACH_EXCHANGE],
    'The IRD says "localhost" for 127.0.0.1',
    onEntry(anything, (entry) => {
      entry.uri = entry.uri.replace('//127.0.0.1', '//localhost');
    }),
  ),
  variant(
    'shared-uri',
    ['rfc7285/9.2.2/entry', ...SERVED, 'rfc7285/11.3.1.6/matches-full-map'],
    'A network map and its filter have one URI, for GET and for POST',
    {
      offer: (next, snapshot) =>
        next(snapshot).map((each) =>
          each.kind === 'network-filter' ? { ...each, path: `/resources/${each.mapId}` } : each,
        ),
    },
  ),
  variant('wrong-type-400', EACH_EXCHANGE, 'A wrong Content-Type gets 400, not 415', {
    serve(next, request) {
      const sent = next(request);
      return sent.status === 415 && request.method === 'POST' ? { ...sent, status: 400 } : sent;
    },
  }),
  variant(
    'refuses-charset',
    EACH_EXCHANGE,
    'A Content-Type with a parameter gets 415',
    screening(({ headers }) => /;/.test(headers['content-type'] ?? '') && reply(415)),
  ),
  variant(
    'strict-accept',
    EACH_EXCHANGE,
    'An Accept that leaves out the type of the resource gets 406',
    screening((request) => !acceptsOwnType(request) && reply(406)),
  ),
  variant(
    'needs-accept',
    EACH_EXCHANGE,
    'A request for a resource with no Accept gets 500',
    screening(({ resource, headers }) => resource && !headers.accept && reply(500)),
  ),
  variant(
    'ird-cycle',
    ['rfc7285/9.1.1/unique-ids', 'rfc7285/9.2/directory'],
    'The linked IRD links back to the root',
    onDirectory((ird, isRoot) => {
      if (!isRoot) ird.resources['back-to-root'] = { uri: ROOT_IRD, 'media-type': MEDIA.directory };
    }),
  ),
];
