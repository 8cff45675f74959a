import { changeFault, fault } from '../../core/fault.ts';
import type { Twist, Wrappers } from '../../core/seams.ts';
import { through } from '../../core/through.ts';
import { own } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';
import { mapOf } from '../../data/snapshot.ts';
import {
  changeCosts,
  copy,
  costsIn,
  entriesOf,
  type Loose,
  numericalMap,
  ordinalMap,
  picks,
  type Which,
  withNullableNote,
} from '../../edits/index.ts';
import { onSubstream, onUpdate } from '../edits/events.ts';
import { secondStream } from '../edits/streams.ts';
import { afterChange, edited, trackingAdds } from '../edits/updates.ts';
import { equal } from '../services/diff.ts';
import { jsonEvent } from '../services/sse.ts';
import { type Substream, streamsOf } from '../services/stream.ts';
import { fullReplacement } from '../services/updates.ts';

const COPY_CURRENT = 'rfc8895/6.7.2/copy-current';

const constrained = ({ query }: Substream) => query.constraints.length > 0;
const costIn = (message: Loose, src: string, dst: string) => own<number>(own(costsIn(message), src) ?? {}, dst);
const raiseCosts = (message: Loose) => changeCosts(message, (cost) => cost + 1);
function driftingCosts(applies: (substream: Substream) => boolean): Wrappers {
  return afterChange((substream) => numericalMap(substream.resource) && applies(substream), raiseCosts);
}

function sentFirst(which: Which, applies = (_: Substream) => true): Wrappers {
  const rank = (substream: Substream) => (picks(which, substream.resource) && applies(substream) ? 0 : 1);
  return { order: (next, substreams) => next(substreams).toSorted((a, b) => rank(a) - rank(b)) };
}

const costsBeforeTheirTag: Twist = (core) => ({
  sync(next, stream) {
    const { seams, snapshot } = core;
    for (const substream of stream.active.values()) {
      const { sent, resource } = substream;
      if (!sent || resource.kind !== 'cost-map') continue;
      const early = edited(substream, seams.view(substream, snapshot), (message) =>
        Object.assign(message, { meta: sent.message.meta }),
      );
      for (const event of seams.update(substream, early)) seams.emit(stream, event);
      substream.sent = early;
    }
    next(stream);
  },
});

function withoutNullNote(message: Loose): Loose {
  const { 'example-note': note, ...meta } = message.meta;
  return note === null ? { ...message, meta } : message;
}

const nullByMergePatch: Wrappers = {
  ...withNullableNote('cost-map'),
  diff: (next, type, before, after, substream) =>
    type === MEDIA.mergePatch && substream.resource.kind === 'cost-map'
      ? next(type, withoutNullNote(before), withoutNullNote(after), substream)
      : next(type, before, after, substream),
};

const laterTwinDrifts: Twist = (core) =>
  driftingCosts((substream) => {
    const alike = [...streamsOf(core)]
      .filter(({ service }) => service === substream.service)
      .map(({ active }) => [...active.values()])
      .map((all) =>
        all.filter((each) => each.resource === substream.resource && equal(each.patchTypes, substream.patchTypes)),
      );
    return !alike.find((list) => list.length > 0)?.includes(substream);
  });

const costsLinger: Twist = (core) =>
  afterChange(constrained, (message, held, { resource, query }, snapshot) => {
    const all = copy(core.seams.answer(resource, { ...query, constraints: [] }, snapshot));
    changeCosts(all, (_, src, dst) => costIn(message, src, dst) ?? costIn(held, src, dst));
    const rows = entriesOf(costsIn(all)).filter(([, row]) => entriesOf(row).length > 0);
    message['cost-map' in message ? 'cost-map' : 'endpoint-cost-map'] = Object.fromEntries(rows);
  });

/** What substreams get, and when: RFC 8895, sections 6.3 to 6.7, and 9. */
export const updateFaults = [
  changeFault(
    'unannounced-json-patch',
    'rfc8895/6.3/announced-patches',
    'Where only merge patches are announced, JSON Patch is sent',
    onSubstream(({ patchTypes, resource }) =>
      equal(patchTypes, [MEDIA.mergePatch]) && resource.kind !== 'path-vector' ? { patchTypes: [MEDIA.jsonPatch] } : {},
    ),
  ),
  changeFault(
    'null-by-merge-patch',
    'rfc8895/6.3/null-values',
    'A member of cost maps is null after every other change, and a merge patch carries that',
    nullByMergePatch,
  ),
  fault(
    'first-replacement-differs',
    'rfc8895/6.4/full-replacement',
    'The first replacement of the numerical hopcounts of the default map is 1 too high',
    {
      view(next, substream, snapshot) {
        const { resource, service, query, sent } = substream;
        const aimedAt = resource.mapId === service.mapId && query.costType?.['cost-metric'] === 'hopcount';
        const version = next(substream, snapshot);
        return !sent && aimedAt && numericalMap(resource) ? edited(substream, version, raiseCosts) : version;
      },
    },
  ),
  changeFault(
    'patches-when-declined',
    'rfc8895/6.5/no-incremental',
    '"incremental-changes": false is ignored',
    onSubstream(({ service, resource }) => ({ patchTypes: service.carries.get(resource.id) ?? [] })),
  ),
  through(
    'properties',
    changeFault(
      'post-patches-when-declined',
      'rfc8895/6.5/no-incremental',
      '"incremental-changes": false is ignored for endpoint properties',
      onSubstream(({ service, resource }) =>
        resource.kind === 'properties' ? { patchTypes: service.carries.get(resource.id) ?? [] } : {},
      ),
    ),
  ),
  fault(
    'streamed-wrong-cost-type',
    ['rfc8895/6.4/full-replacement', 'rfc7285/11.2.3.6/cost-type'],
    'On streams, the numerical hopcounts are labelled as routingcost',
    {
      view(next, substream, snapshot) {
        const version = next(substream, snapshot);
        if (!numericalMap(substream.resource) || substream.query.costType?.['cost-metric'] !== 'hopcount')
          return version;
        return edited(substream, version, ({ meta }) =>
          Object.assign(meta['cost-type'], { 'cost-metric': 'routingcost' }),
        );
      },
    },
  ),
  changeFault(
    'resends-unchanged',
    'rfc8895/6.6/only-changes',
    'Each change also resends the full maps that it left alone',
    onUpdate((events, substream, version) => {
      const { sent, resource } = substream;
      const passedOver = events.length === 0 && sent && sent.snapshot !== version.snapshot;
      return passedOver && picks(['network-map', 'cost-map'], resource)
        ? [fullReplacement(substream, version)]
        : events;
    }),
  ),
  fault(
    'patch-before-replacement',
    'rfc8895/6.7.1/full-first',
    'In an opening request, a filtered network map starts with an empty merge patch',
    trackingAdds((addedLater) =>
      onUpdate((events, substream) => {
        const { id, sent, resource, patchTypes } = substream;
        const opening = !sent && !addedLater(substream) && resource.kind === 'network-filter';
        return opening && patchTypes.includes(MEDIA.mergePatch)
          ? [jsonEvent(MEDIA.mergePatch, {}, id), ...events]
          : events;
      }),
    ),
  ),
  fault(
    'cost-maps-first',
    'rfc8895/6.7.1/dependency-order',
    'The first replacements of cost maps come before that of their network map',
    sentFirst('cost-map', ({ sent }) => !sent),
  ),
  changeFault(
    'cost-updates-first',
    'rfc8895/6.7.1/dependency-order',
    'Updates of cost maps come before that of their network map',
    sentFirst('cost-map', ({ sent }) => !!sent),
  ),
  changeFault(
    'costs-first-tag-last',
    'rfc8895/6.7.1/dependency-order',
    'New costs come under the old tag, then the network map, and then the new dependent tag',
    costsBeforeTheirTag,
  ),
  fault(
    'properties-first',
    'rfc8895/6.7.1/property-order',
    'Endpoint properties come before the network maps that they name',
    sentFirst('properties'),
  ),
  changeFault(
    'second-client-drifts',
    ['rfc8895/6.7.2/same-updates', COPY_CURRENT],
    'After a change, all but the oldest stream of a numerical cost map have costs that are 1 too high',
    laterTwinDrifts,
  ),
  changeFault(
    'copies-drift',
    COPY_CURRENT,
    'After a change, streams of numerical cost maps have costs that are 1 too high',
    driftingCosts(() => true),
  ),
  changeFault(
    'second-service-drifts',
    ['rfc8895/6.7.2/across-services', COPY_CURRENT],
    'After a change, one of the two update streams has numerical costs that are 1 too high',
    driftingCosts(({ service }) => secondStream(service)),
  ),
  changeFault(
    'dependent-tag-waits',
    'rfc8895/9.2/timely-dependents',
    'A streamed cost map names a new network map only once a cost changes too',
    afterChange(
      ({ resource }) => resource.kind === 'cost-map',
      (message, held) => equal(costsIn(message), costsIn(held)) && Object.assign(message, { meta: held.meta }),
    ),
  ),
  through(
    'cost-filter',
    changeFault(
      'cost-never-enters',
      ['rfc8895/9.3/cost-enters', COPY_CURRENT],
      'A cost that comes to meet a constraint is not sent',
      afterChange(constrained, (message, held) => {
        changeCosts(message, (cost, src, dst) => (costIn(held, src, dst) === undefined ? undefined : cost));
        for (const [src, row] of entriesOf(costsIn(message)))
          if (entriesOf(row).length === 0) delete costsIn(message)[src];
      }),
    ),
  ),
  through(
    ['cost-filter', 'endpoint-costs'],
    changeFault(
      'excluded-cost-resends',
      ['rfc8895/9.3/cost-stays-out', 'rfc8895/6.6/only-changes'],
      'A change to a cost outside the constraint resends the filtered map',
      onUpdate((events, substream, version) => {
        const { sent, resource } = substream;
        if (!sent || events.length > 0 || !constrained(substream)) return events;
        const same = equal(mapOf(sent.snapshot, resource.mapId).costs, mapOf(version.snapshot, resource.mapId).costs);
        return same ? [] : [fullReplacement(substream, version)];
      }),
    ),
  ),
  through(
    'cost-filter',
    changeFault(
      'cost-never-leaves',
      ['rfc8895/9.3/cost-leaves', COPY_CURRENT],
      'A cost that stops meeting a constraint keeps its old value',
      costsLinger,
    ),
  ),
  changeFault(
    'ranks-frozen',
    ['rfc8895/9.4/ranks-current', COPY_CURRENT],
    'In a streamed ordinal map, each pair keeps its first rank',
    afterChange(
      ({ resource }) => ordinalMap(resource),
      (message, held) => changeCosts(message, (rank, src, dst) => costIn(held, src, dst) ?? rank),
    ),
  ),
];
