import type { RequestGenerator, Resource } from '../../../harness/index.ts';
import { costTypeJson } from '../../rfc7285/index.ts';
import { announcedProperties, offersVectors, PROPERTY_NAMES } from '../messages/capabilities.ts';
import { PATH_VECTOR } from '../messages/vectors.ts';
import { noVectorsFrom, withExtensions } from './requests.ts';

/** Adds to a selection of pairs any list of announced properties, or none. */
export function vectorRequests(resource: Resource, pairs: RequestGenerator): RequestGenerator {
  if (!offersVectors(resource)) throw noVectorsFrom(resource);
  return (fc) => {
    const names = fc.option(fc.shuffledSubarray(announcedProperties(resource)), { nil: undefined });
    return fc.tuple(pairs(fc), names).map(([selection, asked]) => ({
      'cost-type': costTypeJson(PATH_VECTOR),
      ...selection,
      ...(asked && { [PROPERTY_NAMES]: asked }),
    }));
  };
}

/** Half of them get the other extensions that the resource announces. */
export function perhapsExtended(resource: Resource, requests: RequestGenerator): RequestGenerator {
  return (fc) =>
    fc
      .tuple(requests(fc), fc.boolean())
      .map(([input, extended]) => (extended && withExtensions(resource, input).at(-1)) || input);
}
