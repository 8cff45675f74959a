export const MEDIA = {
  directory: 'application/alto-directory+json',
  error: 'application/alto-error+json',
  networkMap: 'application/alto-networkmap+json',
  networkMapFilter: 'application/alto-networkmapfilter+json',
  costMap: 'application/alto-costmap+json',
  costMapFilter: 'application/alto-costmapfilter+json',
  properties: 'application/alto-endpointprop+json',
  propertyParams: 'application/alto-endpointpropparams+json',
  endpointCosts: 'application/alto-endpointcost+json',
  endpointCostParams: 'application/alto-endpointcostparams+json',
  stream: 'text/event-stream',
  streamParams: 'application/alto-updatestreamparams+json',
  control: 'application/alto-updatestreamcontrol+json',
  mergePatch: 'application/merge-patch+json',
  jsonPatch: 'application/json-patch+json',
  multipart: 'multipart/related',
} as const;

/** What an IRD entry is follows from its media type and what it accepts. */
export const KINDS = {
  directory: { mediaType: MEDIA.directory, accepts: undefined },
  'network-map': { mediaType: MEDIA.networkMap, accepts: undefined },
  'filtered-network-map': { mediaType: MEDIA.networkMap, accepts: MEDIA.networkMapFilter },
  'cost-map': { mediaType: MEDIA.costMap, accepts: undefined },
  'filtered-cost-map': { mediaType: MEDIA.costMap, accepts: MEDIA.costMapFilter },
  'endpoint-property': { mediaType: MEDIA.properties, accepts: MEDIA.propertyParams },
  'endpoint-cost': { mediaType: MEDIA.endpointCosts, accepts: MEDIA.endpointCostParams },
  'update-stream': { mediaType: MEDIA.stream, accepts: MEDIA.streamParams },
} as const;

export type Kind = keyof typeof KINDS | 'unknown';

export function kindOf(mediaType: string, accepts: string | undefined): Kind {
  const match = Object.entries(KINDS).find(([, kind]) => kind.mediaType === mediaType && kind.accepts === accepts);
  return (match?.[0] as Kind | undefined) ?? 'unknown';
}

/** The member that holds the data of each type of message. */
export const DATA_MEMBERS: Record<string, string> = {
  [MEDIA.directory]: 'resources',
  [MEDIA.networkMap]: 'network-map',
  [MEDIA.costMap]: 'cost-map',
  [MEDIA.properties]: 'endpoint-properties',
  [MEDIA.endpointCosts]: 'endpoint-cost-map',
};
