import type { Core } from '../../core/core.ts';
import { Fields } from '../../core/fields.ts';
import { type Reply, type Request, reply, withHeaders } from '../../core/messages.ts';
import type { Resource } from '../../core/resources.ts';
import { AltoError, invalidValue, isName, MEDIA } from '../../data/protocol.ts';
import { type Change, CONTROL_PATH, limits, type Stream, type Substream, start, streamsOf } from './stream.ts';

const MAX_SUBSTREAMS = 1000;

/** With no Retry-After: room comes when another stream ends, and nobody knows when that is. */
const busy = () => reply(503);

function readSubstream(core: Core, service: Resource, id: string, fields: Fields, client: string): Substream {
  if (!isName(id)) throw invalidValue('add', id);
  const resourceId = fields.string('resource-id');
  const announced = service.carries.get(resourceId);
  const resource = core.resources.find((each) => each.id === resourceId);
  if (!announced || !resource) throw invalidValue(fields.pathTo('resource-id'), resourceId);

  const tag = fields.has('tag') ? fields.string('tag') : undefined;
  const incremental = !fields.has('incremental-changes') || fields.boolean('incremental-changes');
  const input = resource.service.accepts && fields.has('input') ? fields.any('input') : {};
  const query = core.seams.read(resource, input, client);
  return { id, service, resource, query, tag, patchTypes: incremental ? announced : [] };
}

/** The "add" of a request, whether it opens a stream or controls one. */
export function readAdd(core: Core, service: Resource, input: unknown, client: string): Substream[] {
  const request = new Fields(input);
  if (!request.has('add')) return [];
  const add = request.object('add');
  return add.names().map((id) => readSubstream(core, service, id, add.object(id), client));
}

/** Checks the whole request before anything is changed. */
export function readControl(core: Core, stream: Stream, input: unknown, client: string): Change {
  const badIds = (field: string, ids: string[]) => new AltoError('E_INVALID_FIELD_VALUE', { field, ids });
  const add = core.seams.readAdd(stream.service, input, client);
  const reused = add.map(({ id }) => id).filter((id) => stream.used.has(id));
  if (reused.length > 0) throw badIds('add', reused);

  const request = new Fields(input);
  if (!request.has('remove')) return { add, remove: [] };
  const remove = request.list('remove', (id) => id);
  const unknown = remove.filter((id) => !stream.used.has(id));
  if (unknown.length > 0) throw badIds('remove', unknown);
  if (remove.length > 0) return { add, remove };
  if (add.length > 0) throw badIds('remove', []);
  return { add, remove: [...stream.active.keys()] };
}

export function openStream(core: Core, request: Request, service: Resource, input: unknown): Reply {
  const add = core.seams.readAdd(service, input, request.client);
  if (add.length === 0) throw new AltoError('E_MISSING_FIELD', { field: 'add' });
  if (streamsOf(core).size >= limits(core).maxStreams || add.length > MAX_SUBSTREAMS) {
    return withHeaders(busy(), { connection: 'close' });
  }
  return {
    status: 200,
    headers: { 'content-type': MEDIA.stream, 'cache-control': 'no-store' },
    stream: (sink) => start(core, request, service, add, sink),
  };
}

export function controlStream(core: Core, request: Request, input: unknown): Reply {
  const stream = [...streamsOf(core)].findLast(({ token }) => request.url.pathname === CONTROL_PATH + token);
  if (!stream) return reply(404);
  const change = core.seams.readControl(stream, input, request.client);
  if (change.add.length > 0 && stream.active.size + change.add.length > MAX_SUBSTREAMS) return busy();
  core.seams.control(stream, change);
  return reply(204);
}
