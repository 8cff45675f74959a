import type { Content, Path, Resource } from '../../../harness/index.ts';
import {
  asStrings,
  Blocked,
  check,
  eachOf,
  misshapen,
  narrowed,
  pointer,
  resources,
  show,
  stringsIn,
} from '../../../harness/index.ts';
import {
  announces,
  costMap,
  costTypeFailure,
  costTypeJson,
  costTypeNamesOf,
  costTypesIn,
  endpointCost,
  FROM_THE_IRD,
  filteredCostMap,
  networkMap,
  usesFlaw,
} from '../../rfc7285/index.ts';
import { TESTABLE_NAMES } from '../../rfc8189/index.ts';
import { MULTIPART } from '../../rfc8895/index.ts';
import { listedRootType, offersVectors, PROPERTY_NAMES } from '../messages/capabilities.ts';
import { isPathVector, PATH_VECTOR } from '../messages/vectors.ts';
import { multipartCostMap, USES_NETWORK_MAP } from '../resources/multipart-cost-map.ts';
import { eachThat, eachVectorResource, VECTOR_KINDS } from './subjects.ts';

const CAPABILITIES = 'rfc9275/7.2.4/capabilities';
const LONGEST_ADVISED_ID = 31;

export const pathTo = ({ path }: Resource, capability: string): Path => [...path, 'capabilities', capability];

function vectorNamesAmong(names: string[], { directory }: Resource): string[] {
  return names.filter((name) => {
    const type = costTypesIn(directory).get(name);
    return type && isPathVector(type);
  });
}

const eachListingVectors = narrowed(
  resources<Content>('costs', [costMap, filteredCostMap, endpointCost, ...VECTOR_KINDS]),
  'No resource lists the path vector cost type.',
  offersVectors,
);

export const entryChecks = [
  check(
    'rfc9275/7.2.1/media-type',
    eachVectorResource,
    { sends: FROM_THE_IRD, expects: 'The media type of the vector part in the parameter "type".' },
    (resource, { expect }) => {
      if (resource.misfit || resource.listed.mediaType === undefined)
        throw new Blocked(resource.misfit ?? 'rfc7285/9.2.2/entry', resource.id);
      const { mediaType } = resource.is(multipartCostMap) ? filteredCostMap : endpointCost;
      const type = listedRootType(resource);
      expect.of(resource).that(type === mediaType, {
        message: type === undefined ? 'the media type has no "type"' : `the media type has ${show(type)} as its "type"`,
        expected: `${MULTIPART};type=${mediaType}`,
        actual: show(resource.listed.mediaType, 200),
        path: pointer([...resource.path, 'media-type']),
      });
    },
  ),

  announces(CAPABILITIES, eachVectorResource, 'costFilterCapabilities', 'At least one name in "cost-type-names".'),
  check(
    CAPABILITIES,
    eachThat((resource) => resource.capability(PROPERTY_NAMES) !== undefined, `has "${PROPERTY_NAMES}"`),
    { sends: FROM_THE_IRD, expects: `An array of strings in "${PROPERTY_NAMES}".` },
    (resource, { expect }) => {
      const names = resource.capability(PROPERTY_NAMES);
      const isList = Array.isArray(names) && stringsIn(names).length === names.length;
      expect.of(resource).that(isList, misshapen(pathTo(resource, PROPERTY_NAMES), names, 'an array of strings'));
    },
  ),

  check(
    'rfc9275/7.2.4/path-vector-type',
    eachVectorResource,
    { sends: FROM_THE_IRD, expects: 'A name for the mode "array" and the metric "ane-path" in "cost-type-names".' },
    (resource, { expect }) => {
      const names = costTypeNamesOf(resource);
      const isListed = vectorNamesAmong(names, resource).length > 0;
      const failure = costTypeFailure(resource);
      if (!isListed && failure) throw failure;
      expect.of(resource).that(isListed, {
        message: 'no name in "cost-type-names" is the path vector cost type, which only a later extension could allow',
        expected: `a name for ${show(costTypeJson(PATH_VECTOR))}`,
        actual: show(names),
        path: pointer(pathTo(resource, 'cost-type-names')),
      });
    },
  ),

  check(
    'rfc9275/7.2.4/no-constraints',
    eachVectorResource,
    { sends: FROM_THE_IRD, expects: 'A "cost-constraints" that is absent or false.' },
    (resource, { expect }) => {
      expect.of(resource).that(resource.capability('cost-constraints') !== true, {
        message: '"cost-constraints" is true, although no constraint can test a vector',
        expected: `false, with any other types in "${TESTABLE_NAMES}"`,
        path: pointer(pathTo(resource, 'cost-constraints')),
      });
    },
  ),

  check(
    'rfc9275/7.2.4/not-testable',
    eachThat((resource) => resource.capability(TESTABLE_NAMES) !== undefined, `has "${TESTABLE_NAMES}"`),
    { sends: FROM_THE_IRD, expects: `Only other cost types in "${TESTABLE_NAMES}".` },
    (resource, { expect }) => {
      expect.of(resource).none(vectorNamesAmong(asStrings(resource.capability(TESTABLE_NAMES)), resource), (name) => ({
        message: `the path vector cost type ${show(name)} is announced as testable`,
        expected: 'only other cost types',
        path: pointer(pathTo(resource, TESTABLE_NAMES)),
      }));
    },
  ),

  check(
    USES_NETWORK_MAP,
    eachOf(multipartCostMap),
    { sends: FROM_THE_IRD, expects: 'A full network map in "uses".' },
    (resource, { expect, site }) => {
      const used = resource.listed.uses.map((id) => site.find(id));
      if (used.some((each) => each?.is(networkMap))) return expect.of(resource).pass();
      if (used.includes(undefined)) throw site.partial ?? new Blocked('rfc7285/9.2.2/uses-exist', resource.id);
      const unread = used.find((each) => each?.unidentified);
      if (unread) throw unread.unidentified;
      expect.of(resource).fail(usesFlaw(resource, '"uses" names no network map', 'the ID of the map of its PIDs'));
    },
  ),

  check(
    'rfc9275/6.6/short-id',
    eachVectorResource,
    { sends: FROM_THE_IRD, expects: `A resource ID of at most ${LONGEST_ADVISED_ID} characters.` },
    (resource, { expect }) => {
      expect.of(resource).that(resource.id.length <= LONGEST_ADVISED_ID, {
        message: `the resource ID has ${resource.id.length} characters`,
        expected: `at most ${LONGEST_ADVISED_ID}, which leaves room for a part ID`,
        path: pointer(resource.path),
      });
    },
  ),

  check(
    'rfc9275/6.5/multipart-only',
    eachListingVectors,
    { sends: FROM_THE_IRD, expects: 'The media type multipart/related wherever the path vector cost type is listed.' },
    (resource, { expect }) => {
      expect.of(resource).that(resource.mediaType === MULTIPART, {
        message: 'a resource that is not multipart lists the path vector cost type',
        expected: `${MULTIPART};type=${resource.mediaType}`,
        actual: show(resource.listed.mediaType),
        path: pointer([...resource.path, 'media-type']),
      });
    },
  ),
];
