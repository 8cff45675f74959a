import { changeFault, fault, fuzzFault, spreadingTo } from '../../core/fault.ts';
import type { Twist } from '../../core/seams.ts';
import type { Version } from '../../core/versions.ts';
import { MEDIA } from '../../data/protocol.ts';
import { changeCosts, copy, withNullableNote } from '../../edits/index.ts';
import { diff, equal } from '../../rfc8895/index.ts';
import { onHeldPoll, onItem, withEdit } from '../edits/index.ts';
import { refusal } from '../services/endpoints.ts';
import { patchTypesOf } from '../services/graph.ts';
import { closeView, endOf, type View, versionAt, viewsOf } from '../services/view.ts';

const PATHS = 'rfc9569/3.1/path-independent';
const CURRENT = 'rfc9569/3.1/copy-current';

const isOfCosts = ({ resource }: View): boolean => resource.kind === 'cost-map';

/** Every other summary leaves out the first version. */
const slidingBack: Twist = () => {
  const counts = new WeakMap<View, number>();
  return {
    summary(next, view, edge, asking) {
      const summary = next(view, edge, asking);
      const count = (counts.get(view) ?? 0) + 1;
      counts.set(view, count);
      const isEarly = count % 2 === 0 && endOf(view) > view.start;
      return isEarly ? { ...summary, 'start-seq': view.start + 1 } : summary;
    },
  };
};

const remadeByOpen: Twist = (core) => ({
  readOpen(next, ...args) {
    const wanted = next(...args);
    if (wanted.tag !== undefined) viewsOf(core).delete(core.seams.tokenFor(wanted));
    return wanted;
  },
});

export const graphFaults = [
  spreadingTo(
    ['rfc9569/3.1/patch-applies'],
    changeFault('shortcut-is-last-step', PATHS, 'A shortcut holds only the last of its steps', {
      shortcut: (next, view, _before, after) =>
        next(view, view.versions[view.versions.indexOf(after) - 1] as Version, after),
    }),
  ),
  changeFault('shortcut-keeps-dependent-tag', PATHS, 'A shortcut of a cost map leaves "dependent-vtags" as it was', {
    shortcut(next, view, before, after) {
      if (!isOfCosts(view)) return next(view, before, after);
      const stale = withEdit(view, after, ({ meta }) => {
        meta['dependent-vtags'] = copy(before.message).meta['dependent-vtags'];
      });
      return next(view, before, stale);
    },
  }),
  changeFault(
    'snapshots-all-latest',
    PATHS,
    'Each snapshot but the first holds the latest version',
    onItem((item, view, { from, to }) => (from === 0 && to > view.start ? versionAt(view, endOf(view)) : item)),
  ),
  fuzzFault('sometimes', 'shortcut-of-three-short', PATHS, 'A shortcut over exactly three steps leaves out the last', {
    item: (next, view, { from, to }) =>
      next(view, { from, to: from > 0 && to === from + 3 && to <= endOf(view) ? to - 1 : to }),
  }),
  changeFault(
    'one-tag-for-all-costs',
    'rfc9569/3.1/tag-identifies',
    'In a view, every version of a cost map has the same tag',
    {
      latestFor(next, view) {
        if (!isOfCosts(view)) return next(view);
        return withEdit(view, next(view), ({ meta }) => {
          meta.vtag = { 'resource-id': view.resource.id, tag: 'always' };
        });
      },
    },
  ),
  changeFault('step-does-not-apply', 'rfc9569/3.1/patch-applies', 'A step is a patch that cannot be applied', {
    step(next, view, before, after) {
      const item = next(view, before, after);
      return { type: item.type, body: item.type === MEDIA.jsonPatch ? '[{"op":"remove","path":"/nothing"}]' : '[]' };
    },
  }),
  fault('view-has-other-costs', 'rfc9569/3.1/latest-version', 'The view of a cost map doubles each cost', {
    latestFor: (next, view) =>
      isOfCosts(view) ? withEdit(view, next(view), (message) => changeCosts(message, (cost) => 2 * cost)) : next(view),
  }),
  changeFault('view-misses-removals', CURRENT, 'A view gets no version for a change that makes its data shorter', {
    append(next, view, version) {
      if (version.body.length >= (view.versions.at(-1) as Version).body.length) next(view, version);
    },
  }),
  changeFault(
    'view-misses-dependent-tag',
    'rfc9569/8.2/dependent-tags',
    'The view of a cost map gets no version for a new tag of its network map alone',
    {
      append(next, view, version) {
        if (!isOfCosts(view) || !equal(view.versions.at(-1)?.message['cost-map'], version.message['cost-map']))
          next(view, version);
      },
    },
  ),
  changeFault(
    'step-missing',
    'rfc9569/3.2/continuity',
    'Once a window has moved, its first step is gone',
    onItem((item, { start }, { from, to }) => (start > 1 && from === start && to === from + 1 ? undefined : item)),
  ),
  changeFault(
    'first-snapshot-missing',
    'rfc9569/3.2/feasibility',
    'Only the last version has a snapshot',
    onItem((item, view, { from, to }) => (from === 0 && to < endOf(view) ? undefined : item)),
  ),
  changeFault(
    'window-slides-back',
    'rfc9569/3.2/right-shift',
    'The "start-seq" of a view goes back and forth',
    slidingBack,
  ),
  changeFault(
    'open-remakes-view',
    'rfc9569/3.2/reopened-view',
    'An open request with a tag starts its view again at 1, under the same URI',
    remadeByOpen,
  ),
  fault(
    'poll-closes-view',
    'rfc9569/4.1/keeps-polled-views',
    'A view is closed as soon as a poll waits on it',
    (core) =>
      onHeldPoll((_, view) => {
        closeView(core, view);
        return refusal(404);
      }),
  ),
  changeFault(
    'unannounced-step-type',
    'rfc9569/5.2/announced-patches',
    'Where merge patches are announced, a step is a JSON Patch',
    {
      step: (next, view, before, after) =>
        patchTypesOf(view)[0] === MEDIA.mergePatch
          ? { type: MEDIA.jsonPatch, body: JSON.stringify(diff(MEDIA.jsonPatch, before.message, after.message)) }
          : next(view, before, after),
    },
  ),
  changeFault(
    'null-in-merged-step',
    'rfc9569/5.2/null-values',
    'A member of cost maps is null after every other change, and the merge patch of a step carries that',
    {
      ...withNullableNote('cost-map'),
      step(next, view, before, after) {
        const item = next(view, before, after);
        if (item !== after || patchTypesOf(view)[0] !== MEDIA.mergePatch) return item;
        const patch = copy(
          diff(
            MEDIA.mergePatch,
            before.message,
            withEdit(view, after, ({ meta }) => delete meta['example-note']).message,
          ),
        );
        return {
          type: MEDIA.mergePatch,
          body: JSON.stringify({ ...patch, meta: { ...patch.meta, 'example-note': null } }),
        };
      },
    },
  ),
];
