import type { Twist } from '../../core/seams.ts';
import { through } from '../../core/through.ts';
import { changeVariant, variant, waiving } from '../../core/variant.ts';
import { MEDIA } from '../../data/protocol.ts';
import { mapOf, type Snapshot, tagOf } from '../../data/snapshot.ts';
import { type State, StateError } from '../../data/state.ts';
import { entriesOf, type Loose, numericalMap, retagged, taggedCostMaps, withNullableNote } from '../../edits/index.ts';
import { onSubstream, onUpdate } from '../edits/events.ts';
import { holdOutput } from '../edits/streams.ts';
import { equal, type Operation } from '../services/diff.ts';
import { type Event, jsonEvent } from '../services/sse.ts';
import { type Stream, type Substream, streamsOf } from '../services/stream.ts';
import { fullReplacement } from '../services/updates.ts';
import { COPIES, CURRENT } from './rules.ts';

const LAG_MS = 10;
/** More than the changes of a run's fixed script, after which it comes back with its first tag. */
const MAX_OLD_VERSIONS = 64;

/** Picks the first of the things that it is asked about, the third, and so on. */
function everyOther<T extends object>(): (thing: T) => boolean {
  const picked = new WeakMap<T, boolean>();
  let count = 0;
  return (thing) => {
    if (!picked.has(thing)) picked.set(thing, count++ % 2 === 0);
    return picked.get(thing) === true;
  };
}

const patchFromOlderTag: Twist = (core) => {
  const history: Snapshot[] = [];
  return {
    publish(next, snapshot) {
      history.unshift(core.snapshot);
      history.splice(MAX_OLD_VERSIONS);
      next(snapshot);
    },
    update(next, substream, version) {
      const { sent, resource, tag } = substream;
      if (sent || resource.kind !== 'network-map') return next(substream, version);
      const held = history.find((snapshot) => mapOf(snapshot, resource.mapId).tag === tag);
      return next({ ...substream, sent: held && core.seams.view(substream, held) }, version);
    },
  };
};

const batching: Twist = (core) => {
  const batches = everyOther<Stream>();
  const waiting = new WeakSet<Stream>();
  return {
    sync(next, stream) {
      const starting = [...stream.active.values()].some(({ sent }) => !sent);
      if (!batches(stream) || starting) return next(stream);
      if (waiting.has(stream)) return;
      waiting.add(stream);
      core.later(LAG_MS, () => waiting.delete(stream) && streamsOf(core).has(stream) && next(stream));
    },
  };
};

const waitsWhenDeclined: Twist = () => {
  const skipped = new WeakSet<Substream>();
  return {
    view(next, substream, snapshot) {
      const { sent, patchTypes, resource, service } = substream;
      const version = next(substream, snapshot);
      const declined = patchTypes.length < (service.carries.get(resource.id)?.length ?? 0);
      if (!sent || !declined || resource.kind !== 'cost-map' || equal(sent.message, version.message)) return version;
      if (skipped.delete(substream)) return version;
      skipped.add(substream);
      return sent;
    },
  };
};

/** Only patches that leave the tags alone, so that the copy is lawful after each piece. */
function inPieces(event: Event): Event[] {
  if (event.type !== MEDIA.mergePatch && event.type !== MEDIA.jsonPatch) return [event];
  const patch = JSON.parse(`${event.data}`);
  const touchesMeta = Array.isArray(patch) ? patch.some(({ path }) => !path.startsWith('/cost-map/')) : 'meta' in patch;
  if (touchesMeta) return [event];
  const pieces: Loose[] = Array.isArray(patch)
    ? patch.map((operation) => [operation])
    : entriesOf(patch['cost-map']).map(([src, row]) => ({ 'cost-map': { [src]: row } }));
  return pieces.map((piece) => jsonEvent(event.type, piece, event.dataId));
}

const splitting: Twist = () => {
  const splits = everyOther<Stream>();
  return {
    emit(next, stream, event) {
      const substream = event.dataId === undefined ? undefined : stream.active.get(event.dataId);
      const split = splits(stream) && substream && numericalMap(substream.resource);
      for (const piece of split ? inPieces(event) : [event]) next(stream, piece);
    },
  };
};

const mixedUpdates: Twist = () => {
  const counts = new WeakMap<Substream, number>();
  return onUpdate((events, substream, version) => {
    if (events.length === 0) return events;
    const count = counts.get(substream) ?? 0;
    counts.set(substream, count + 1);
    return count % 3 === 0 ? [fullReplacement(substream, version)] : events;
  });
};

/** Has the same effect as the operation, by way of a member that is gone again at the end. */
function roundabout({ op, path, value }: Operation): Loose[] {
  const spare = '/example~1spare~0';
  if (op === 'remove')
    return [
      { op: 'move', from: path, path: spare },
      { op: 'remove', path: spare },
    ];
  return [
    ...(op === 'replace' ? [{ op: 'remove', path }] : []),
    { op: 'add', path: spare, value },
    { op: 'copy', from: spare, path },
    { op: 'test', path, value },
    { op: 'remove', path: spare },
  ];
}

const countedTags: Twist = {
  load(next, state, previous) {
    const snapshot = next(state, previous);
    return retagged(snapshot, ({ id, pids }) => {
      const before = previous?.maps.get(id);
      return before && tagOf(before.pids) === tagOf(pids) ? before.tag : `${snapshot.serial + 1}`;
    });
  },
};

function exceedsLimits({ maps }: State): boolean {
  return Object.values(maps).some(({ 'network-map': pids, costs = {} }) => {
    const rows = Object.values(costs).flatMap((table) => Object.values(table));
    return (
      Object.keys(pids).some((pid) => pid.length > 32) ||
      rows.some((row) => Object.values(row).some((cost) => cost > 1e6))
    );
  });
}

/** A first state beyond the limits lifts them, so that it can be put back. */
const pickyDriver: Twist = () => {
  let limited = true;
  return {
    load(next, state, previous) {
      if (!previous) limited = !exceedsLimits(state);
      else if (limited && exceedsLimits(state)) throw new StateError('maps', 'a PID name or a cost is too large', true);
      return next(state, previous);
    },
  };
};

/** Which updates are sent, and when. */
export const updateVariants = [
  waiving(
    ['rfc8895/6/entry', 'rfc8895/6.2/opens', CURRENT],
    variant('no-streams', 'rfc7285/9.2.2/entry', 'There are no update streams', { offerCarriers: () => [] }),
  ),
  waiving(
    'rfc8895/5.2/patch-applies',
    changeVariant(
      'no-patches-announced',
      ['rfc8895/6.3/capabilities', ...COPIES],
      'Update streams announce no patch types',
      {
        offerCarriers: (next, resources) =>
          next(resources).map((each) => ({
            ...each,
            carries: new Map([...each.carries.keys()].map((id) => [id, []])),
          })),
      },
    ),
  ),
  waiving(
    'rfc8895/5.2/patch-applies',
    changeVariant(
      'always-full',
      COPIES,
      'Patch types are announced, and every update is a full replacement',
      onSubstream(() => ({ patchTypes: [] })),
    ),
  ),
  changeVariant(
    'sometimes-full',
    [...COPIES, 'rfc8895/5.2/patch-applies'],
    'Every third update of a substream is a full replacement',
    mixedUpdates,
  ),
  changeVariant(
    'full-despite-tag',
    ['rfc8895/6.5/current-tag', CURRENT],
    'A client with the current tag gets a first replacement anyway',
    onSubstream(() => ({ tag: undefined })),
  ),
  changeVariant(
    'patch-from-older-tag',
    ['rfc8895/6.5/stale-tag', CURRENT],
    'A client with a recent tag gets a patch from that version',
    patchFromOlderTag,
  ),
  changeVariant(
    'all-patch-operations',
    [...COPIES, 'rfc8895/5.2/patch-applies'],
    'JSON Patches use "move", "copy" and "test", and escapes in paths',
    {
      diff(next, ...args) {
        const patch = next(...args);
        return Array.isArray(patch) ? patch.flatMap(roundabout) : patch;
      },
    },
  ),
  changeVariant(
    'null-values',
    [...COPIES, 'rfc8895/6.3/null-values'],
    'A member of cost maps is null after every other change, and no merge patch carries that',
    withNullableNote('cost-map'),
  ),
  changeVariant(
    'batched-updates',
    [...COPIES, 'rfc8895/9.2/timely-dependents'],
    `Every other stream gets the changes of ${LAG_MS} ms as one update`,
    batching,
  ),
  changeVariant(
    'waits-when-declined',
    COPIES,
    'A cost map whose client declines patches is sent at every second change',
    waitsWhenDeclined,
  ),
  changeVariant(
    'tagged-cost-maps',
    [...COPIES, 'rfc8895/6.5/current-tag', 'rfc8895/6.5/stale-tag'],
    'Each full cost map has a tag of its own',
    taggedCostMaps,
  ),
  changeVariant(
    'split-updates',
    [...COPIES, 'rfc8895/6.6/only-changes'],
    'Every other stream gets a change of costs as several patches',
    splitting,
  ),
  through(
    'properties',
    changeVariant(
      'slow-dependents',
      [...COPIES, 'rfc8895/9.2/timely-dependents'],
      `What follows the update of a network map comes ${LAG_MS} ms later`,
      (core) => ({
        emit(next, stream, event) {
          next(stream, event);
          const substream = event.dataId === undefined ? undefined : stream.active.get(event.dataId);
          if (substream?.sent && substream.resource.kind === 'network-map') holdOutput(core, stream, LAG_MS);
        },
      }),
    ),
  ),
  changeVariant(
    'late-changes',
    [...COPIES, 'rfc7285/6.3/tag-follows-content'],
    `A state shows ${LAG_MS} ms after the driver accepts it`,
    (core) => ({
      publish: (next, snapshot) => core.later(LAG_MS, () => next(snapshot)),
    }),
  ),
  changeVariant(
    'counted-tags',
    [...COPIES, 'rfc8895/6.5/current-tag', 'rfc7285/6.3/tag-follows-content'],
    'A tag is a number that rises when the map changes, and never returns',
    countedTags,
  ),
  changeVariant(
    'picky-driver',
    CURRENT,
    'The driver answers 422 to a PID name over 32 characters or a cost over a million',
    pickyDriver,
  ),
];
