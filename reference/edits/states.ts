import type { Wrappers } from '../core/seams.ts';
import { readState } from '../data/state.ts';
import { startingWith } from './answers.ts';

/** The driver then takes unlawful states too, so that the first one can be put back. */
export function startingUnlawfully(...args: Parameters<typeof startingWith>): Wrappers {
  return { ...startingWith(...args), admit: (_, json) => readState(json) };
}

/** Adds a PID with an invalid name. Inside the server it has a valid one, so requests and states can mention it. */
export function pidNamed(name: string): Wrappers {
  const outside = JSON.stringify(name);
  const inside = '"misnamed-pid"';
  return {
    ...startingWith((map) => Object.assign(map['network-map'], { [JSON.parse(inside)]: {} })),
    answer(next, ...args) {
      const message = JSON.parse(JSON.stringify(next(...args)).replaceAll(inside, outside));
      // As an entity it would break a second rule.
      const entities = message['property-map'] ?? {};
      for (const id of Object.keys(entities)) if (id.endsWith(`:${JSON.parse(inside)}`)) delete entities[id];
      return message;
    },
    serve(next, request) {
      if (!request.body.includes(outside)) return next(request);
      return next({ ...request, body: Buffer.from(request.body.toString().replaceAll(outside, inside)) });
    },
  };
}
