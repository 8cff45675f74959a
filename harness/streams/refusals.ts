import type { Reply } from '../http/messages.ts';
import { carriesError } from '../messages/errors.ts';
import { refusalOf } from '../site/requests.ts';
import type { Resource } from '../site/resource.ts';
import { Denied, Refused, Unsettled, Untested } from '../verdicts/outcomes.ts';

/** Other checks had streams open, so this one starts again alone. */
export class Crowded extends Unsettled {}

/** The server has no room for as many streams as the check needs. */
export class NoRoom extends Untested {}

/** The server has no room for as many substreams on one stream. */
export class TooManySubstreams extends Untested {
  override readonly name = 'TooManySubstreams';
}

/** Not even the head of a stream came. */
export class NoResponse extends Untested {}

/** A refusal that a smaller request may not meet. */
export type Refusal = Refused | Denied | TooManySubstreams;

export function isRefusal(error: unknown): error is Refusal {
  return error instanceof Refused || error instanceof Denied || error instanceof TooManySubstreams;
}

/** A bare 403 or 413 is the operator's policy, and tells nothing of how the server takes a faulty request. */
export function assertAdmitted(reply: Reply, service: Resource): void {
  const refusal = carriesError(reply) ? undefined : refusalOf(reply, service.id);
  if (refusal instanceof Denied) throw refusal;
}

/** Gives the refusal in place of throwing it. */
export async function orRefusal<T>(request: Promise<T>): Promise<T | Refusal> {
  try {
    return await request;
  } catch (error) {
    if (isRefusal(error)) return error;
    throw error;
  }
}
