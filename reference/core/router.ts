import contentType from 'content-type';
import { AltoError, MEDIA } from '../data/protocol.ts';
import { StateError } from '../data/state.ts';
import type { Core } from './core.ts';
import { parseJson } from './fields.ts';
import { DRIVER_PATH, Refusal, type Reply, type Request, reply, withHeaders } from './messages.ts';
import type { Resource } from './resources.ts';

const methodOf = ({ service }: Resource) => (service.accepts ? 'POST' : 'GET');

export function route(core: Core, method: string, { pathname }: URL): Pick<Request, 'role' | 'resource'> {
  if (pathname === DRIVER_PATH) return { role: 'driver' };
  const path = pathname.replace(/%3a|%40/gi, decodeURIComponent);
  const here = core.resources.filter((resource) => resource.path === path);
  const resource = here.find((each) => methodOf(each) === method) ?? here[0];
  if (!resource) return { role: 'nothing' };
  return { role: 'query', resource };
}

export function errorReply(status: number, { code, details: { field, value, ids, syntaxError } }: AltoError): Reply {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  const meta = { code, field, value: ids ?? text, 'syntax-error': syntaxError };
  return reply(status, MEDIA.error, JSON.stringify({ meta }));
}

export function requireMethod({ method }: Request, ...allowed: string[]): void {
  if (!allowed.includes(method)) throw new Refusal(withHeaders(reply(405), { allow: allowed.join(', ') }));
}

function mediaTypeOf({ headers }: Request): string | undefined {
  try {
    return contentType.parse(headers['content-type'] ?? '').type;
  } catch {
    return undefined;
  }
}

export function postedJson(request: Request, accepts: string): unknown {
  requireMethod(request, 'POST');
  if (mediaTypeOf(request) !== accepts) {
    throw new Refusal(errorReply(415, new AltoError('E_SYNTAX', { syntaxError: `Content-Type must be ${accepts}` })));
  }
  return parseJson(request.body);
}

function query(core: Core, request: Request, resource: Resource): Reply {
  const { seams } = core;
  const { type, accepts } = resource.service;
  if (!accepts) requireMethod(request, 'GET', 'HEAD');
  if (resource.kind === 'directory') {
    return reply(200, type, JSON.stringify(seams.directory(resource, core.resources, request.url.origin)));
  }
  const input = accepts ? postedJson(request, accepts) : {};
  const version = seams.fetch(resource, seams.read(resource, input, request.client), core.snapshot);
  return reply(200, version.type, version.body);
}

function drive(core: Core, request: Request): Reply {
  requireMethod(request, 'PUT');
  try {
    core.accepted = core.seams.load(core.seams.admit(parseJson(request.body)), core.accepted);
  } catch (error) {
    if (error instanceof AltoError) return reply(400, 'text/plain', `not JSON: ${error.details.syntaxError}\n`);
    if (error instanceof StateError) return reply(error.wellFormed ? 422 : 400, 'text/plain', `${error.message}\n`);
    throw error;
  }
  core.seams.publish(core.accepted);
  return reply(204);
}

export function handle(core: Core, request: Request): Reply {
  if (request.role === 'driver') return drive(core, request);
  return request.resource ? query(core, request, request.resource) : reply(404);
}

export function serve(core: Core, request: Request): Reply {
  try {
    return core.seams.handle(request);
  } catch (error) {
    if (error instanceof AltoError) return core.seams.refuse(error, request);
    if (error instanceof Refusal) return error.reply;
    throw error;
  }
}
