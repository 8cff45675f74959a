import { fault } from '../../core/fault.ts';
import { extraCostType, onEntry, onResource } from '../../edits/index.ts';
import { announcing, betweenEndpoints, betweenPids, hasVectors, onCapabilities } from '../edits/parts.ts';
import { BANDWIDTH } from '../services/services.ts';

export const entryFaults = [
  fault(
    'multipart-without-type',
    'rfc9275/7.2.1/media-type',
    'The entries of path vectors have a bare multipart/related',
    onEntry(hasVectors, (entry) => Object.assign(entry, { 'media-type': 'multipart/related' })),
  ),
  fault('property-names-as-string', 'rfc9275/7.2.4/capabilities', '"ane-property-names" is one string', {
    ...onResource(betweenPids, () => ({ properties: [BANDWIDTH] })),
    ...onCapabilities((capabilities) => Object.assign(capabilities, { 'ane-property-names': BANDWIDTH }), betweenPids),
  }),
  fault(
    'vector-type-unlisted',
    'rfc9275/7.2.4/path-vector-type',
    'A multipart resource serves path vectors, and lists only its other type',
    onCapabilities((capabilities) => {
      capabilities['cost-type-names'].shift();
      delete capabilities['calendar-attributes'];
    }, betweenEndpoints),
  ),
  fault(
    'vectors-with-constraints',
    'rfc9275/7.2.4/no-constraints',
    'The multipart cost map announces "cost-constraints"',
    onCapabilities((capabilities) => Object.assign(capabilities, { 'cost-constraints': true }), betweenPids),
  ),
  fault(
    'testable-vectors',
    'rfc9275/7.2.4/not-testable',
    'The path vector type is announced as testable',
    onCapabilities(
      (capabilities) => capabilities['testable-cost-type-names']?.push(capabilities['cost-type-names'][0]),
      betweenEndpoints,
    ),
  ),
  fault(
    'vectors-use-no-map',
    'rfc9275/7.2.5/uses-network-map',
    'The multipart cost map leaves its network map out of "uses"',
    onEntry(betweenPids, (entry) => entry.uses.pop()),
  ),
  fault(
    'ring-map-unused',
    'rfc9275/7.2.5/uses-defining-maps',
    'The map of the persistent elements is left out of "uses"',
    onEntry(hasVectors, (entry) => entry.uses.shift()),
  ),
  fault(
    'unregistered-element-property',
    'rfc9275/6.3/property-name',
    'Path vectors announce the property "load"',
    announcing('load'),
  ),
  fault(
    'self-defined-element-property',
    'rfc9275/6.3/self-defined-registered',
    'Path vectors announce the property ".load"',
    announcing('.load'),
  ),
  fault(
    'dotted-bandwidth',
    'rfc9275/6.4/bare-properties',
    'The bandwidth is also announced with a dot before it',
    announcing(`.${BANDWIDTH}`),
  ),
  fault(
    'long-vector-id',
    'rfc9275/6.6/short-id',
    'The ID of the multipart cost map has 40 characters',
    onResource(betweenPids, ({ id }) => ({ id: id.padEnd(40, '-long') })),
  ),
  fault(
    'vectors-in-plain-filter',
    'rfc9275/6.5/multipart-only',
    'A plain filtered cost map lists the path vector type',
    extraCostType('array', 'ane-path'),
  ),
];
