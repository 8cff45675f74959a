// The faults of requests for which the RFCs say which error is due.
import type { SavedExchange, SavedInput } from '../../../harness/saved/index.ts';
import type { Mistake } from '../checks/errors/mistakes.ts';

export type PlainMistake = Omit<Mistake, 'apply'>;

/** For a request with just one fault. */
export const soleMistakes = new WeakMap<SavedExchange, PlainMistake>();
export const namedMistakes = new WeakMap<SavedExchange, PlainMistake>();

/** Names the error for a fault that has just been reported. It is due only if the request has no other fault. */
export function expectErrorFor({ exchange, input }: SavedInput, mistake: Omit<PlainMistake, 'path'>): void {
  if (input === exchange.input) namedMistakes.set(exchange, { ...mistake, path: [] });
}
