import { fuzzFault } from '../../core/fault.ts';
import type { Twist } from '../../core/seams.ts';
import type { Version } from '../../core/versions.ts';
import type { Dict } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';
import { hashOf } from '../../data/snapshot.ts';
import { retagged } from '../../edits/index.ts';
import { onSubstream, onUpdate } from '../edits/events.ts';
import { diffing, losing, plainMap } from '../edits/patch-edits.ts';
import type { Event } from '../services/sse.ts';
import type { Substream } from '../services/stream.ts';

const COPY_CURRENT = 'rfc8895/6.7.2/copy-current';
const SAME = 'rfc8895/6.7.2/same-updates';
const ACROSS = 'rfc8895/6.7.2/across-services';

/** A merge patch applies to any copy, so a wrong base always shows as wrong data. */
const getsMergePatches = ({ resource, patchTypes }: Substream) =>
  plainMap(resource) && patchTypes[0] === MEDIA.mergePatch;

/** `choose` gets the base of the last diff and what the client holds, and returns the base of this one. */
function diffingFrom(choose: (lastBase: Dict, held: Dict) => [now: Dict, kept: Dict]): Twist {
  return () => {
    const bases = new WeakMap<object, Dict>();
    return diffing(MEDIA.mergePatch, (held, after, diff, owner) => {
      const [base, kept] = choose(bases.get(owner) ?? held, held);
      bases.set(owner, kept);
      return diff(base, after);
    });
  };
}

const sharedBase: Twist = () => {
  const bases = new Map<string, Version>();
  return {
    update(next, substream, version) {
      if (!getsMergePatches(substream)) return next(substream, version);
      const sent = substream.sent && bases.get(substream.resource.id);
      bases.set(substream.resource.id, version);
      return next({ ...substream, sent }, version);
    },
  };
};

const cachedByResult: Twist = () => {
  const caches = new WeakMap<object, Map<string, unknown>>();
  return diffing(MEDIA.mergePatch, (before, after, diff, owner) => {
    const cache = caches.get(owner) ?? new Map<string, unknown>();
    const key = hashOf(after);
    caches.set(owner, cache.set(key, cache.get(key) ?? diff(before, after)));
    return cache.get(key);
  });
};

/** Counts over the whole server, so the same series of changes does not show it twice. */
function everyNthMergePatch(n: number, change: (event: Event) => Event[]): Twist {
  return () => {
    let count = 0;
    return onUpdate((events, { resource }) =>
      events.flatMap((event) =>
        event.type === MEDIA.mergePatch && plainMap(resource) && ++count % n === 0 ? change(event) : [event],
      ),
    );
  };
}

function withoutLastEntry(event: Event): Event[] {
  const patch = JSON.parse(`${event.data}`);
  const entries = patch['cost-map'] ?? patch['network-map'] ?? {};
  delete entries[Object.keys(entries).at(-1) ?? ''];
  return [{ ...event, data: Buffer.from(JSON.stringify(patch)) }];
}

const missedWakeUp: Twist = (core) => ({
  publish(next, snapshot) {
    if (snapshot.serial % 19 === 0) core.snapshot = snapshot;
    else next(snapshot);
  },
});

/** Mistakes in keeping track of versions: the base of a diff, tags, and updates that go astray. */
export const versionFaults = [
  fuzzFault(
    'always',
    'diff-from-first',
    [COPY_CURRENT, ACROSS],
    'Each merge patch is a diff from the first replacement',
    diffingFrom((first) => [first, first]),
  ),
  fuzzFault(
    'always',
    'diff-one-behind',
    [COPY_CURRENT, ACROSS],
    'Each merge patch is a diff from the version before the one that the client holds',
    diffingFrom((previous, held) => [previous, held]),
  ),
  fuzzFault(
    'always',
    'diff-base-shared',
    [COPY_CURRENT, SAME],
    'All clients of a map share one base, so only the first gets a merge patch',
    sharedBase,
  ),
  fuzzFault(
    'always',
    'patch-cached-by-result',
    [COPY_CURRENT, ACROSS],
    'When a map returns to an earlier state, the merge patch that first led there is sent again',
    cachedByResult,
  ),
  fuzzFault(
    'always',
    'patch-without-tag',
    [COPY_CURRENT, ACROSS],
    'A merge patch to a network map leaves out its new tag',
    losing(({ path }) => path[0] === 'meta' && path[1] === 'vtag'),
  ),
  fuzzFault(
    'always',
    'dependent-tag-lost',
    'rfc8895/9.2/timely-dependents',
    'A merge patch that changes costs leaves out the new dependent tag',
    losing(({ path, patch }) => path[0] === 'meta' && path[1] === 'dependent-vtags' && 'cost-map' in patch),
  ),
  fuzzFault(
    'always',
    'tag-ignores-moves',
    'rfc7285/6.3/tag-follows-content',
    'A tag depends on which PIDs and prefixes exist, so it stays when a prefix moves',
    {
      load: (next, state, previous) =>
        retagged(next(state, previous), ({ pids }) =>
          hashOf([...Object.keys(pids), ...Object.values(pids).flatMap((group) => Object.values(group).flat())].sort()),
        ),
      // Such a tag does not say what a client holds, so believing it would be a second fault.
      ...onSubstream(() => ({ tag: undefined })),
    },
  ),
  fuzzFault(
    'sometimes',
    'patch-lost',
    [COPY_CURRENT, SAME, ACROSS],
    'Every 17th merge patch is not sent',
    everyNthMergePatch(17, () => []),
  ),
  fuzzFault(
    'sometimes',
    'patch-cut-short',
    [COPY_CURRENT, SAME, ACROSS, 'rfc8895/6.6/only-changes'],
    'Every 13th merge patch lacks its last row or PID',
    everyNthMergePatch(13, withoutLastEntry),
  ),
  fuzzFault(
    'sometimes',
    'missed-wake-up',
    [COPY_CURRENT, SAME, ACROSS],
    'Streams hear of every 19th change only with the next',
    missedWakeUp,
  ),
];
