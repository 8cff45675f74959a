import type { Client } from '../http/client.ts';
import { isSuccess, mediaTypesOf } from '../http/messages.ts';
import { peek } from '../json/peek.ts';
import { asObject } from '../json/salvage.ts';
import type { JsonObject } from '../json/values.ts';
import type { Kind } from '../resources/kind.ts';
import type { Resource } from '../resources/resource.ts';
import { Observations } from '../verdicts/observations.ts';
import { Refused, Untested } from '../verdicts/outcomes.ts';
import { Recorder } from '../verdicts/recorder.ts';

export interface Served {
  mediaType?: string;
  message?: JsonObject;
  body: Buffer;
}

/** Tries a guess, and judges nothing. Undefined if the request is not served. A stream is closed at once. */
export async function probe(
  client: Client,
  { id, location, site }: Pick<Resource, 'id' | 'location' | 'site'>,
  kind: Kind,
  input?: JsonObject,
): Promise<Served | undefined> {
  if (!(location instanceof URL)) return undefined;
  const request = client.requestFor({ url: location, ...kind }, JSON.stringify(input));
  try {
    const streamIf = kind.streamRule ? isSuccess : undefined;
    const reply = await client.send(request, new Recorder(new Observations(), id), { streamIf });
    reply.stream?.destroy();
    if (!isSuccess(reply) || site.protocol.carriesError(reply)) return undefined;
    return { mediaType: mediaTypesOf(reply)[0], message: asObject(peek(reply.body)), body: reply.body };
  } catch (error) {
    if (error instanceof Untested || error instanceof Refused) return undefined;
    throw error;
  }
}
