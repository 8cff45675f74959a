import type { Reply, Request } from '../core/messages.ts';
import type { Query } from '../core/queries.ts';
import type { Resource } from '../core/resources.ts';
import type { Wrappers } from '../core/seams.ts';
import { AltoError, MEDIA } from '../data/protocol.ts';
import type { Loose } from './values.ts';
import { picks, type Which } from './which.ts';

/** Looks at input that is valid, and refuses it by returning an error. */
export function refusing(
  which: Which,
  judge: (input: Loose, query: Query, resource: Resource) => Error | false | undefined,
): Wrappers {
  return {
    read(next, resource, input, client) {
      const query = next(resource, input, client);
      const error = picks(which, resource) && judge(input, query, resource);
      if (error) throw error;
      return query;
    },
  };
}

export function errorOf(action: () => unknown): AltoError | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (error instanceof AltoError) return error;
    throw error;
  }
}

/** Runs an action, and lets its error be exchanged for another. */
export function rethrowing<T>(action: () => T, change: (error: AltoError) => Error | false | undefined): T {
  try {
    return action();
  } catch (error) {
    throw (error instanceof AltoError && change(error)) || error;
  }
}

export function onReadError(which: Which, change: (error: AltoError, input: Loose) => Error | false): Wrappers {
  return {
    read: (next, resource, input, client) =>
      rethrowing(
        () => next(resource, input, client),
        (error) => picks(which, resource) && change(error, input),
      ),
  };
}

export function onRefusal(roles: Request['role'][], change: (refusal: Reply, error: AltoError) => Reply): Wrappers {
  return {
    refuse: (next, error, request) =>
      roles.includes(request.role) ? change(next(error, request), error) : next(error, request),
  };
}

/** Edits the "meta" of ALTO errors. */
export function onError(roles: Request['role'][], edit: (meta: Loose, error: AltoError) => unknown): Wrappers {
  return onRefusal(roles, (refusal, error) => {
    if (!refusal.body) return refusal;
    const message = JSON.parse(refusal.body.toString());
    edit(message.meta, error);
    return { ...refusal, body: JSON.stringify(message) };
  });
}

/** The RFCs of these demand an ALTO error and recommend its "value", where RFC 7285 leaves more freedom. */
const WITH_EXACT_ERRORS = [MEDIA.propertyMap, 'application/alto-cdni+json'];

export const hasExactErrors = (resource?: Resource): boolean =>
  WITH_EXACT_ERRORS.includes(resource?.service.type ?? '');

export function exceptExactErrors({ refuse }: Wrappers): Wrappers {
  return {
    refuse: (next, error, request) =>
      !refuse || hasExactErrors(request.resource) ? next(error, request) : refuse(next, error, request),
  };
}
