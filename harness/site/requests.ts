import type { Reply, Request } from '../http/messages.ts';
import { excerpt } from '../messages/body.ts';
import { MEDIA } from '../messages/media-types.ts';
import { Denied, Refused } from '../verdicts/outcomes.ts';

interface Addressed {
  url: URL;
  mediaType: string;
  accepts?: string;
}

/** The bare input type, and an Accept with the resource's type and the error type: real servers need both. */
export function requestFor({ url, mediaType, accepts }: Addressed, body?: string): Request {
  const headers: Request['headers'] = [['Accept', `${mediaType},${MEDIA.error}`]];
  if (accepts === undefined) return { method: 'GET', url, headers };
  return { method: 'POST', url, headers: [['Content-Type', accepts], ...headers], body: body ?? '' };
}

/** What it means that a valid request got this reply in place of an answer. */
export function refusalOf(reply: Reply, resource: string): Refused | Denied {
  const { status, evidence, body } = reply;
  // Access control and size limits are the operator's policy, which the protocol leaves open.
  if (status === 403 || status === 413) return new Denied(resource, status);
  const message = `a valid request got ${status < 300 ? `an error inside status ${status}` : `status ${status}`}`;
  return new Refused({ message, expected: 'an answer', actual: `${status} with ${excerpt(body)}`, evidence }, status);
}
