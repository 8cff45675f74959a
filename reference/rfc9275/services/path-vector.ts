import type { Query } from '../../core/queries.ts';
import type { Resource, Service } from '../../core/resources.ts';
import { type Dict, dict } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';
import { hashOf, type NetworkMap } from '../../data/snapshot.ts';
import { costsBetweenEndpoints, costTypeNames, endpointCosts, oneOf } from '../../rfc7285/index.ts';

const ANE_PROPERTY = 'max-reservable-bandwidth';

/** The media type of each part, by Content-ID. */
const PARTS: Dict<string> = { paths: MEDIA.endpointCosts, elements: MEDIA.propertyMap };

/**
 * A path vector answer (RFC 9275), as its parts by Content-ID. The state has no topology, so all paths of one
 * routingcost cross one abstract network element, whose bandwidth falls as the cost grows.
 */
function answerPaths(map: NetworkMap, query: Query, { id: resourceId }: Resource): Dict {
  const costType = { 'cost-mode': 'numerical', 'cost-metric': 'routingcost' };
  const paths = dict<Dict<string[]>>();
  const elements = dict<Dict>();
  for (const [src, row] of Object.entries(costsBetweenEndpoints(map, { ...query, costType }))) {
    const pathsFromSrc = dict<string[]>();
    for (const [dst, cost] of Object.entries(row)) {
      const name = `link-${hashOf(cost).slice(0, 12)}`;
      const bandwidth = Math.round(1e10 / (1 + Math.abs(cost)));
      pathsFromSrc[dst] = [name];
      elements[`.ane:${name}`] = query.properties.includes(ANE_PROPERTY) ? { [ANE_PROPERTY]: bandwidth } : {};
    }
    paths[src] = pathsFromSrc;
  }
  const vtag = { 'resource-id': `${resourceId}.paths`, tag: hashOf(paths) };
  return {
    paths: { meta: { vtag, 'cost-type': query.costType }, 'endpoint-cost-map': paths },
    elements: { meta: { 'dependent-vtags': [vtag] }, 'property-map': elements },
  };
}

/** No JSON text has a line that starts with two dashes, so a fixed boundary is safe. */
const BOUNDARY = 'alto-part';
const MULTIPART_TYPE = `multipart/related; boundary=${BOUNDARY}; type="${MEDIA.endpointCosts}"`;

function encodeParts(parts: Dict): string {
  const lines = Object.entries(parts).flatMap(([id, part]) => [
    `--${BOUNDARY}`,
    `Content-ID: ${id}`,
    `Content-Type: ${PARTS[id]}`,
    '',
    JSON.stringify(part),
  ]);
  return [...lines, `--${BOUNDARY}--`].join('\r\n');
}

export const pathVector: Service = {
  kind: 'path-vector',
  type: `multipart/related;type=${MEDIA.endpointCosts}`,
  accepts: MEDIA.endpointCostParams,
  entry: (resource) => ({ capabilities: { ...costTypeNames(resource), 'ane-property-names': [ANE_PROPERTY] } }),
  read: (request, resource, client) => ({
    ...endpointCosts.read?.(request, resource, client),
    properties: request.optionalList('ane-property-names', oneOf([ANE_PROPERTY])),
  }),
  answer: answerPaths,
  multipart: { type: MULTIPART_TYPE, encode: encodeParts },
};
