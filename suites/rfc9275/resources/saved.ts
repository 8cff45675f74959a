import { type Kind, parseMediaType } from '../../../harness/index.ts';
import { endpointCost, filteredCostMap } from '../../rfc7285/index.ts';
import { multipartCostMap } from './multipart-cost-map.ts';
import { multipartEndpointCost } from './multipart-endpoint-cost.ts';

const ROOTS = [
  { root: endpointCost, kind: multipartEndpointCost },
  { root: filteredCostMap, kind: multipartCostMap },
];

/** The kind of a multipart body that comes with no IRD entry: by its "type", the label of a part, or the data in one. */
export function pathVectorKindOf(body: Buffer, contentType = ''): Kind | undefined {
  const type = parseMediaType(contentType).parameters.type?.toLowerCase();
  const fitting =
    ROOTS.find(({ root }) => root.mediaType === type) ??
    ROOTS.find(({ root }) => body.includes(root.mediaType)) ??
    ROOTS.find(({ root }) => body.includes(`"${root.dataMember}"`));
  return fitting?.kind;
}
