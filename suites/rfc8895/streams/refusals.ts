import { Denied, Refused, type Reply, type Resource, refusalOf, TooLarge, Untested } from '../../../harness/index.ts';
import { carriesError } from '../../rfc7285/index.ts';

/** The server has no room for as many streams as the check needs. */
export class NoRoom extends Untested {}

/** The server has no room for as many substreams on one stream. */
export class TooManySubstreams extends TooLarge {
  override readonly name = 'TooManySubstreams';
}

/** Not even the head of a stream came. */
export class NoResponse extends Untested {}

/** A refusal that a smaller request may not meet. */
export type Refusal = Refused | Denied | TooManySubstreams;

export function isRefusal(error: unknown): error is Refusal {
  return error instanceof Refused || error instanceof Denied || error instanceof TooManySubstreams;
}

/** A 413 or a bare 403 is the operator's policy, and tells nothing of how the server takes a faulty request. */
export function assertAdmitted(reply: Reply, service: Resource): void {
  const refusal = carriesError(reply) && reply.status !== 413 ? undefined : refusalOf(reply, service.id);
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
