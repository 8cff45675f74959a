import type { Client } from '../../http/client.ts';
import { isSuccess, mediaTypesOf } from '../../http/messages.ts';
import { asObject } from '../../json/salvage.ts';
import type { JsonObject } from '../../json/values.ts';
import { peek } from '../../messages/body.ts';
import { carriesError } from '../../messages/errors.ts';
import { KINDS, type Kind } from '../../messages/media-types.ts';
import { type CostType, costTypeJson } from '../../messages/meta.ts';
import { Audit } from '../../verdicts/expect.ts';
import { Ledger } from '../../verdicts/ledger.ts';
import { Refused, Untested } from '../../verdicts/outcomes.ts';
import { requestFor } from '../requests.ts';
import type { Resource } from '../resource.ts';

export type KnownKind = Exclude<Kind, 'unknown'>;

export interface Served {
  mediaType?: string;
  message?: JsonObject;
}

/** Every server has one of these. */
export const ROUTING_COSTS: CostType[] = ['numerical', 'ordinal'].map((mode) => ({ metric: 'routingcost', mode }));

/** The plainest valid request for a kind of resource. */
export function plainInput(kind: Kind, { costType = ROUTING_COSTS[0] as CostType, property = '' } = {}): JsonObject {
  const type = { 'cost-type': costTypeJson(costType) };
  const [src, dst] = ['ipv4:192.0.2.1', 'ipv4:198.51.100.1'];
  if (kind === 'filtered-network-map') return { pids: [] };
  if (kind === 'endpoint-property') return { properties: [property], endpoints: [src] };
  return kind === 'endpoint-cost'
    ? { ...type, endpoints: { srcs: [src], dsts: [dst] } }
    : { ...type, pids: { srcs: [], dsts: [] } };
}

/** Tries a guess, and judges nothing. Undefined if the request is not served. A stream is closed at once. */
export async function probe(
  client: Client,
  { id, location }: Pick<Resource, 'id' | 'location'>,
  kind: KnownKind,
  input?: JsonObject,
): Promise<Served | undefined> {
  if (!(location instanceof URL)) return undefined;
  const request = requestFor({ url: location, ...KINDS[kind] }, JSON.stringify(input));
  try {
    const streamIf = kind === 'update-stream' ? isSuccess : undefined;
    const reply = await client.send(request, new Audit(new Ledger(), id), { streamIf });
    reply.stream?.destroy();
    if (!isSuccess(reply) || carriesError(reply)) return undefined;
    return { mediaType: mediaTypesOf(reply)[0], message: asObject(peek(reply.body)) };
  } catch (error) {
    if (error instanceof Untested || error instanceof Refused) return undefined;
    throw error;
  }
}
