import type { Reply } from '../http/messages.ts';
import { excerpt } from '../json/peek.ts';
import { Denied, Refused } from '../verdicts/outcomes.ts';

/** What it means that a valid request got this reply in place of an answer. */
export function refusalOf(reply: Reply, resource: string): Refused | Denied {
  const { status, evidence, body } = reply;
  // Access control and size limits are the operator's policy, which the protocol leaves open.
  if (status === 403 || status === 413) return new Denied(resource, status);
  const message = `a valid request got ${status < 300 ? `an error inside status ${status}` : `status ${status}`}`;
  return new Refused({ message, expected: 'an answer', actual: `${status} with ${excerpt(body)}`, evidence }, status);
}
