import type { Reply, Request } from '../core/messages.ts';
import type { Wrappers } from '../core/seams.ts';
import { picks, type Which } from './which.ts';

/** Changes the successful replies of some resources. */
export function onReply(which: Which, change: (reply: Reply, request: Request) => Reply): Wrappers {
  return {
    serve(next, request) {
      const reply = next(request);
      return reply.status === 200 && picks(which, request.resource) ? change(reply, request) : reply;
    },
  };
}

export function keyOf({ method, url, body }: Request): string {
  return `${method} ${url.pathname} ${body}`;
}

/** Turns away every nth request of a client, but lets its next attempt through. */
export function occasionally(n: number, turnAway: (request: Request) => Reply): () => Wrappers {
  return () => {
    const owed = new Set<string>();
    let count = 0;
    return {
      serve(next, request) {
        if (request.role === 'driver' || owed.delete(keyOf(request)) || ++count % n !== 0) return next(request);
        owed.add(keyOf(request));
        return turnAway(request);
      },
    };
  };
}
