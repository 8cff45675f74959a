import { through } from '../../core/through.ts';
import { changeVariant, waiving } from '../../core/variant.ts';
import { MEDIA } from '../../data/protocol.ts';
import { onEntry } from '../../edits/index.ts';
import type { Event } from '../../rfc8895/index.ts';
import { onUpdate } from '../../rfc8895/index.ts';
import { betweenEndpoints, betweenPids, hasVectors, onProperty } from '../edits/parts.ts';
import { PATHS } from '../services/mime.ts';
import { BANDWIDTH, KIND, ROUTING_COST } from '../services/services.ts';

const PATCHED = ['rfc8895/6.7.3/static-parts', 'rfc8895/5.2/multipart-data-id'] as const;
const CURRENT = ['rfc8895/6.4/full-replacement', 'rfc8895/6.7.2/copy-current'] as const;
const AGREE = ['rfc9275/9.3/parts-agree', 'rfc9275/9.3/tags-agree'] as const;
const SAME = 'rfc9275/9.3/same-elements';

function onPartUpdates(change: (events: Event[]) => Event[]) {
  return onUpdate((events, { resource, sent }) => (hasVectors(resource) && sent ? change(events) : events));
}

function withDataIds(change: (dataId: string) => string) {
  return onPartUpdates((events) => events.map((event) => ({ ...event, dataId: change(event.dataId ?? '') })));
}

export const streamVariants = [
  changeVariant(
    'part-ids-without-domain',
    [...PATCHED],
    'The data ID of a patch to a part has no domain',
    withDataIds((id) => id.replace(/@[^@]*$/, '')),
  ),
  changeVariant(
    'part-ids-in-brackets',
    [...PATCHED],
    'It has the brackets of the Content-ID',
    withDataIds((id) => id.replace(/\.(.*)/, '.<$1>')),
  ),
  changeVariant(
    'renamed-elements',
    [...CURRENT, ...AGREE, SAME],
    'Each change of the data renames every element, also on streams',
    {
      elementName: (next, element, query, snapshot) => next(`${snapshot.serial} ${element}`, query, snapshot),
    },
  ),
  waiving(
    SAME,
    changeVariant(
      'blurred-bandwidths',
      [...CURRENT, ...AGREE],
      'Each answer and each substream has other noise in its bandwidths',
      onProperty(BANDWIDTH, (value, { salt = '' }) => value + Number.parseInt(salt.slice(0, 6), 16)),
    ),
  ),
  changeVariant(
    'property-patch-first',
    [...AGREE, SAME],
    'The patch to the property part comes before the one to the vectors',
    onPartUpdates((events) => events.toReversed()),
  ),
  changeVariant(
    'whole-parts',
    ['rfc8895/5.2/data-type', 'rfc8895/6.7.2/copy-current', ...AGREE, SAME],
    'A part that has changed comes whole, under its own media type',
    onUpdate((events, { resource }, { message }) =>
      events.map((event) => {
        const [, part] = /\.(.*)/.exec(event.dataId ?? '') ?? [];
        if (!hasVectors(resource) || part === undefined) return event;
        const type = part === PATHS ? resource.service.type.replace(/.*type=/, '') : MEDIA.propertyMap;
        return { ...event, type, data: Buffer.from(JSON.stringify(message[part])) };
      }),
    ),
  ),
  changeVariant(
    'foreign-multipart-on-streams',
    [...PATCHED, ...CURRENT, 'rfc8895/5.2/multipart-parts'],
    'A stream patches a multipart resource of an unknown type',
    {
      offer: (next, snapshot) =>
        next(snapshot)
          .filter((each) => !betweenPids(each))
          .map((each) =>
            betweenEndpoints(each)
              ? { ...each, costTypes: [ROUTING_COST], properties: [], maxCostTypes: undefined }
              : each,
          ),
      ...onEntry(betweenEndpoints, (entry) => {
        entry['media-type'] = 'multipart/related;type=application/alto-weather+json';
      }),
    },
  ),
].map((each) => through(KIND, each));
