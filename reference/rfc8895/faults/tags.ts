import { changeFault, fault } from '../../core/fault.ts';
import type { Twist } from '../../core/seams.ts';
import { type Loose, taggedCostMaps } from '../../edits/index.ts';
import { onUpdate } from '../edits/events.ts';
import { afterChange, edited, trackingAdds } from '../edits/updates.ts';
import type { Substream } from '../services/stream.ts';
import { holdsAlready } from '../services/updates.ts';

const addRetiredPid = (message: Loose) => {
  message['network-map'].retired = { ipv4: ['198.19.255.0/25'] };
};

const frozenAtCurrentTag: Twist = () => {
  const frozen = new WeakSet<Substream>();
  return onUpdate((events, substream, version) => {
    if (!substream.sent && holdsAlready(substream, version)) frozen.add(substream);
    return frozen.has(substream) ? [] : events;
  });
};

/** Streams that go wrong over a tag. */
export const tagFaults = [
  fault(
    'believes-any-tag',
    'rfc8895/6.5/stale-tag',
    'A client that sends any tag for a network map gets no first replacement',
    onUpdate((events, { sent, tag, resource }) =>
      !sent && tag !== undefined && resource.kind === 'network-map' ? [] : events,
    ),
  ),
  fault(
    'unknown-tag-gets-other-map',
    'rfc8895/6.5/stale-tag',
    'A client that sends an unknown tag for a network map first gets a version with one PID more',
    {
      view(next, substream, snapshot) {
        const version = next(substream, snapshot);
        const unknown = !substream.sent && substream.tag !== undefined && !holdsAlready(substream, version);
        return unknown && substream.resource.kind === 'network-map'
          ? edited(substream, version, addRetiredPid)
          : version;
      },
    },
  ),
  changeFault(
    'current-tag-freezes',
    'rfc8895/6.5/current-tag',
    'A substream that starts from the current tag never gets an update',
    frozenAtCurrentTag,
  ),
  fault(
    'control-believes-any-tag',
    'rfc8895/6.5/stale-tag',
    'A substream that stream control adds with any tag gets no first replacement',
    trackingAdds((addedLater) =>
      onUpdate((events, substream) =>
        !substream.sent && substream.tag !== undefined && addedLater(substream) ? [] : events,
      ),
    ),
  ),
  fault('believes-any-cost-tag', 'rfc8895/6.5/stale-tag', 'Cost maps have tags, and any tag counts as current', {
    ...taggedCostMaps,
    ...onUpdate((events, { sent, tag, resource }) =>
      !sent && tag !== undefined && resource.kind === 'cost-map' ? [] : events,
    ),
  }),
  changeFault('cost-tag-frozen', 'rfc8895/6.7.2/copy-current', 'Cost maps have tags, which no update changes', {
    ...taggedCostMaps,
    ...afterChange(
      ({ resource }) => resource.kind === 'cost-map',
      (message, held) => Object.assign(message.meta, { vtag: held.meta.vtag }),
    ),
  }),
];
