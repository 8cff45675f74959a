import { changeFault, fault, spreadingTo } from '../../core/fault.ts';
import { EVERYTHING } from '../../core/queries.ts';
import type { Seams, Twist } from '../../core/seams.ts';
import { through } from '../../core/through.ts';
import { Version } from '../../core/versions.ts';
import { hashOf } from '../../data/snapshot.ts';
import { copy, onAnswer, onEntry, picks, rename } from '../../edits/index.ts';
import {
  ADVERTISEMENTS,
  FILTER,
  FULL,
  isFiltering,
  OBJECTS,
  objectsIn,
  onFootprint,
  onObject,
  onValues,
} from '../edits/advertisements.ts';

type Substream = Parameters<Seams['view']>[0];

const FORMAT = 'rfc9241/3.6/format';
const CAPABILITY = 'rfc9241/3.6/capability-value';
const FOOTPRINTS = 'rfc9241/3.6/footprints';
const VALUE = 'rfc9241/3.6/footprint-value';
const USUAL = 'rfc9241/3.6/usual-footprint-value';
const MAP_TAG = 'rfc9241/4.1/map-tag';

/** With no PID in it, the advertisement depends on nothing. */
const emptyUses: Twist = {
  ...onAnswer(ADVERTISEMENTS, (message) => {
    const objects = message['cdni-advertisement'][OBJECTS];
    message['cdni-advertisement'][OBJECTS] = objects.filter(
      (each: unknown) => !JSON.stringify(each).includes('altopid'),
    );
    delete message.meta['dependent-vtags'];
  }),
  ...onEntry(ADVERTISEMENTS, (entry) => Object.assign(entry, { uses: [] })),
};

/** On a stream, an advertisement keeps the tag with which it first came. */
function keepingFirstTag(applies: (substream: Substream) => boolean): Twist {
  return {
    view(next, substream, snapshot) {
      const version = next(substream, snapshot);
      if (!applies(substream) || !substream.sent) return version;
      const message = copy(version.message);
      message.meta.vtag = copy(substream.sent.message).meta.vtag;
      return new Version(substream.resource, message, snapshot);
    },
  };
}

const namingFirstVersion: Twist = () => {
  let first: unknown;
  return onAnswer(ADVERTISEMENTS, ({ meta }) => {
    first ??= meta['dependent-vtags'];
    meta['dependent-vtags'] = first;
  });
};

/** The tag covers the PIDs that are kept, since they change what one state of the map gives. */
const keepingPids: Twist = () => {
  const seen = new Set<string>();
  return onAnswer(ADVERTISEMENTS, (message) => {
    const footprints = objectsIn(message).flatMap((object) => object.footprints ?? []);
    for (const footprint of footprints.filter((each) => each['footprint-type'] === 'altopid')) {
      for (const pid of footprint['footprint-value']) seen.add(pid);
      footprint['footprint-value'] = [...seen];
    }
    if (message.meta.vtag) message.meta.vtag.tag = hashOf([message.meta.vtag.tag, [...seen]]);
  });
};

export const advertisementFaults = [
  fault('cdni-empty-uses', 'rfc9241/3.5/no-empty-uses', 'An advertisement with no PIDs has "uses": []', emptyUses),
  fault(
    'cdni-without-vtag',
    'rfc9241/3.6/vtag',
    'Advertisements have no "vtag"',
    onAnswer(ADVERTISEMENTS, ({ meta }) => delete meta.vtag),
  ),
  fault(
    'cdni-vtag-of-another',
    'rfc9241/3.6/vtag',
    'The tag of the full advertisement has an ID that no IRD lists',
    onAnswer(FULL, ({ meta }) => Object.assign(meta.vtag, { 'resource-id': 'fci' })),
  ),
  through(
    FULL,
    spreadingTo(
      ['rfc9240/8.6/dependent-vtags'],
      changeFault(
        'cdni-constant-tag',
        'rfc9241/3.6/tag-follows-content',
        'The tag of the advertisement never changes',
        onAnswer(ADVERTISEMENTS, ({ meta }) => Object.assign(meta.vtag, { tag: 'v1' })),
      ),
    ),
  ),
  fault(
    'cdni-tag-of-unused',
    'rfc9241/3.6/dependent-vtags',
    'An advertisement has the tag of a resource that it does not use',
    onAnswer(FULL, ({ meta }) => meta['dependent-vtags'].push({ 'resource-id': 'caches', tag: hashOf('caches') })),
  ),
  fault(
    'cdni-bare-list',
    FORMAT,
    'The objects stand directly under "cdni-advertisement"',
    onAnswer(ADVERTISEMENTS, (message) => {
      message['cdni-advertisement'] = message['cdni-advertisement'][OBJECTS];
    }),
  ),
  fault(
    'cdni-list-misnamed',
    FORMAT,
    'The list is named "capabilities", as in RFC 8008',
    onAnswer(ADVERTISEMENTS, (message) => rename(message['cdni-advertisement'], OBJECTS, 'capabilities')),
  ),
  fault(
    'capability-as-list',
    CAPABILITY,
    'The value of a delivery capability is a bare list',
    onObject('FCI.DeliveryProtocol', (object) => {
      object['capability-value'] = object['capability-value']['delivery-protocols'];
    }),
  ),
  fault(
    'logging-without-record-type',
    CAPABILITY,
    'A logging capability has only "fields"',
    onObject('FCI.Logging', (object) => delete object['capability-value']['record-type']),
  ),
  fault(
    'upper-case-footprint-type',
    FOOTPRINTS,
    'A footprint type is spelt "ASN"',
    onFootprint('asn', (footprint) => Object.assign(footprint, { 'footprint-type': 'ASN' })),
  ),
  fault(
    'footprint-value-as-string',
    FOOTPRINTS,
    'The countries of a footprint are one string',
    onValues('countrycode', ([first]) => first),
  ),
  fault(
    'upper-case-country',
    VALUE,
    'Country codes in footprints are in capitals',
    onValues('countrycode', (values) => values.map((value) => value.toUpperCase())),
  ),
  fault(
    'cidr-without-length',
    VALUE,
    'An IPv4 footprint has a bare address',
    onValues('ipv4cidr', (values) => [...values, '203.0.113.9']),
  ),
  fault(
    'union-in-union',
    VALUE,
    'A union of footprints holds another',
    onValues('footprintunion', (values) => [{ 'footprint-type': 'footprintunion', 'footprint-value': values }]),
  ),
  fault(
    'unknown-footprint-type',
    'rfc9241/3.6/known-footprint-type',
    'A footprint has the type "continent"',
    onObject('FCI.Logging', (object) =>
      object.footprints.push({ 'footprint-type': 'continent', 'footprint-value': ['oceania'] }),
    ),
  ),
  fault(
    'empty-footprint',
    USUAL,
    'A footprint has an empty list of values',
    onValues('footprintunion', (values) => [...values, { 'footprint-type': 'asn', 'footprint-value': [] }]),
  ),
  fault(
    'upper-case-subdivision',
    USUAL,
    'Subdivision codes have capitals after the hyphen',
    onValues('subdivisioncode', (values) => values.map((value) => value.slice(0, 3) + value.slice(3).toUpperCase())),
  ),
  fault(
    'altopid-without-uses',
    'rfc9241/4.1/uses-map',
    'An advertisement with PIDs has no "uses"',
    onEntry(ADVERTISEMENTS, (entry) => delete entry.uses),
  ),
  fault(
    'altopid-without-tag',
    MAP_TAG,
    'An advertisement with PIDs has no "dependent-vtags"',
    onAnswer(ADVERTISEMENTS, ({ meta }) => delete meta['dependent-vtags']),
  ),
  fault(
    'altopid-with-old-tag',
    MAP_TAG,
    'An advertisement names a version of its network map that is gone',
    onAnswer(ADVERTISEMENTS, ({ meta }) => Object.assign(meta['dependent-vtags'][0], { tag: hashOf('gone') })),
  ),
  fault(
    'unknown-altopid',
    'rfc9241/4.1/known-pids',
    'A member of a union is a PID that the network map lacks',
    onValues('footprintunion', (values) => [
      ...values,
      { 'footprint-type': 'altopid', 'footprint-value': ['atlantis'] },
    ]),
  ),

  through(
    FULL,
    changeFault(
      'altopid-with-first-tag',
      MAP_TAG,
      'After a change, an advertisement still names the first version of its network map',
      namingFirstVersion,
    ),
  ),
  through(
    FULL,
    spreadingTo(
      ['rfc9240/8.6/dependent-vtags'],
      changeFault(
        'keeps-removed-altopid',
        'rfc9241/4.1/known-pids',
        'A PID that leaves the network map stays in its footprint',
        keepingPids,
      ),
    ),
  ),

  fault(
    'cdni-before-its-map',
    'rfc8895/6.7.1/dependency-order',
    'A stream sends the advertisement before its network map',
    {
      order: (next, substreams) =>
        next(substreams).toSorted((a, b) => Number(picks(FULL, b.resource)) - Number(picks(FULL, a.resource))),
    },
  ),
  through(
    FULL,
    changeFault(
      'cdni-stream-keeps-tag',
      'rfc8895/6.7.2/copy-current',
      'Updates of the advertisement leave its tag as it was',
      keepingFirstTag(({ resource }) => picks(FULL, resource)),
    ),
  ),
  through(
    FILTER,
    changeFault(
      'filtered-stream-keeps-tag',
      'rfc8895/9.2/timely-dependents',
      'Updates of a filtered advertisement bring the new objects, and leave its tag as it was',
      keepingFirstTag(({ resource, query }) => picks(FILTER, resource) && isFiltering(query)),
    ),
  ),
  fault(
    'cdni-stream-ignores-filter',
    'rfc8895/6.4/full-replacement',
    'A stream sends the whole advertisement for any filter',
    {
      view: (next, substream, snapshot) =>
        next(picks(FILTER, substream.resource) ? { ...substream, query: EVERYTHING } : substream, snapshot),
    },
  ),
];
