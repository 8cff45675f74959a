import { changeFault, spreadingTo } from '../../core/fault.ts';
import { through } from '../../core/through.ts';
import { isObject } from '../../data/json.ts';
import { onUpdate } from '../edits/events.ts';
import { losing } from '../edits/patch-edits.ts';
import { afterChange, trackingAdds } from '../edits/updates.ts';
import type { Stream } from '../services/stream.ts';

const COPY_CURRENT = 'rfc8895/6.7.2/copy-current';

/** Streams that start well, and go wrong with the first change. */
export const continuityFaults = [
  changeFault(
    'added-never-updated',
    'rfc8895/7.5/add',
    'A substream that stream control added gets its first replacement, and no update',
    trackingAdds((addedLater) =>
      onUpdate((events, substream) => (substream.sent && addedLater(substream) ? [] : events)),
    ),
  ),
  spreadingTo(
    ['rfc8895/9.2/timely-dependents'],
    changeFault(
      'silent-after-refusal',
      [COPY_CURRENT, 'rfc8895/6.7.2/same-updates'],
      'A refused control request ends all updates on its stream',
      () => {
        const silenced = new WeakSet<Stream>();
        return {
          readControl(next, stream, input, client) {
            try {
              return next(stream, input, client);
            } catch (error) {
              silenced.add(stream);
              throw error;
            }
          },
          sync(next, stream) {
            if (!silenced.has(stream) || [...stream.active.values()].some(({ sent }) => !sent)) next(stream);
          },
        };
      },
    ),
  ),
  through(
    'properties',
    changeFault(
      'updates-in-reverse',
      ['rfc8895/6.7.1/dependency-order', 'rfc8895/6.7.1/property-order'],
      'Updates come in the reverse order of "add"',
      {
        order: (next, substreams) =>
          substreams.every(({ sent }) => sent) ? substreams.toReversed() : next(substreams),
      },
    ),
  ),
  spreadingTo(
    ['rfc9569/3.1/path-independent'],
    changeFault(
      'empty-pid-left-out',
      [COPY_CURRENT, 'rfc8895/6.7.2/across-services'],
      'A merge patch leaves out a new PID that has no addresses',
      losing(({ value, path }) => path[0] === 'network-map' && isObject(value)),
    ),
  ),
  changeFault(
    'update-with-own-tag',
    COPY_CURRENT,
    'An update gives a network map a tag that no answer and no cost map has',
    afterChange(
      ({ resource }) => resource.kind === 'network-map',
      (message) => Object.assign(message.meta.vtag, { tag: `${message.meta.vtag.tag}x` }),
    ),
  ),
];
