import { reply, withHeaders } from '../core/messages.ts';
import type { Twist, Wrappers } from '../core/seams.ts';
import { through } from '../core/through.ts';
import { changeVariant, variant, waiving } from '../core/variant.ts';
import type { Version } from '../core/versions.ts';
import { isObject } from '../data/json.ts';
import { AltoError, MEDIA } from '../data/protocol.ts';
import { keyOf, onError, withNullableNote } from '../edits/index.ts';
import {
  carryingOnly,
  isShortcut,
  onEdgeStatus,
  onHeldPoll,
  onItem,
  onRole,
  onSummaryMessage,
  recommending,
  startingAt,
} from './edits/index.ts';
import { holding, refusal } from './services/endpoints.ts';
import { closeView, endOf, VIEW_PATH, type View, viewsOf } from './services/view.ts';

const OPENS = [
  'rfc9569/6.2/opens',
  'rfc9569/6.2/response',
  'rfc9569/6.2/view-uri',
  'rfc9569/3.1/latest-version',
] as const;
const CURRENT = 'rfc9569/3.1/copy-current';
const GRAPH = [CURRENT, 'rfc9569/3.2/continuity', 'rfc9569/3.2/feasibility'] as const;
const FOR_TAGS = ['rfc9569/6.2/edge-for-tag', 'rfc9569/7.4.2/edge-for-tag'] as const;
const PATHS = 'rfc9569/3.1/path-independent';
const BILLION = 10 ** 9;

const ownViews: Twist = () => {
  let count = 0;
  return { tokenFor: () => `own-${++count}` };
};

const keepingEveryVersion: Wrappers = {
  append(next, view, version) {
    const { start, versions, steps } = view;
    const [first, firstStep] = [versions[0] as Version, steps[0]];
    next(view, version);
    if (view.start === start || !firstStep) return;
    view.start = start;
    versions.unshift(first);
    steps.unshift(firstStep);
  },
};

/** The versions before the real ones all hold what the first does, and the window never drops one. */
const billionVersions: Twist = {
  ...startingAt(BILLION),
  ...keepingEveryVersion,
  summary: (next, ...args) => ({ ...next(...args), 'start-seq': 1 }),
  item(next, view, edge) {
    const { from, to } = edge;
    if (to < 1 || to > view.start || (from > 0 && to !== from + 1)) return next(view, edge);
    return view.versions[0];
  },
};

/** Ends the first wait of each poll with this status, as a proxy with a time limit does. */
function endingPollsWith(status: number): Twist {
  return (core) => {
    const ended = new Set<string>();
    const due = new WeakSet<object>();
    return onRole('edge', (answer, request) => {
      if (!answer.held || ended.has(keyOf(request))) return answer;
      if (due.has(request)) {
        ended.add(keyOf(request));
        return reply(status);
      }
      due.add(request);
      const held = (wake: () => void): (() => void) => {
        core.later(1, wake);
        return () => {};
      };
      return { ...answer, held };
    });
  };
}

const onePollAtOnce: Twist = (core) =>
  onHeldPoll((held) =>
    [...viewsOf(core).values()].some(({ polls }) => polls.size > 0)
      ? withHeaders(refusal(429), { 'retry-after': '0' })
      : held,
  );

const closingNowAndThen: Twist = (core) => ({
  publish(next, snapshot) {
    next(snapshot);
    if (snapshot.serial === 5) for (const view of [...viewsOf(core).values()]) closeView(core, view);
  },
});

const tipsAloneOnStreams: Twist = {
  offerCarriers(next, resources) {
    const carriers = next(resources);
    const isTips = (id: string): boolean => carriers.some((each) => each.id === id && each.kind === 'tips');
    return carriers
      .map((each) => (each.kind === 'stream' ? carryingOnly(each, isTips) : each))
      .filter(({ carries }) => carries.size > 0);
  },
};

/** The stream tells of the view that was last opened there, and takes no input. */
const streamsTakeNoInput: Twist = (core) => {
  const lastOpened = new Map<string, unknown>();
  return {
    ...tipsAloneOnStreams,
    ...onRole('open', (answer, { resource, body }) => {
      if (answer.status === 200 && resource) lastOpened.set(resource.id, JSON.parse(`${body}`));
      return answer;
    }),
    read(next, resource, input, client) {
      if (resource.kind !== 'tips') return next(resource, input, client);
      if (isObject(input) && Object.keys(input).length > 0)
        throw new AltoError('E_INVALID_FIELD_VALUE', { field: 'input' });
      return next(resource, lastOpened.get(resource.id) ?? { 'resource-id': core.resources[0]?.id }, client);
    },
  };
};

const lastSnapshotOf = (view: View): number => Math.max(view.start, endOf(view) - (endOf(view) % 3));

export const tipsVariants = [
  waiving(
    'rfc9569/6.2/opens',
    variant('no-tips', 'rfc7285/9.2.2/entry', 'There is no TIPS resource', {
      offerCarriers(next, resources) {
        const carriers = next(resources);
        const gone = carriers.filter(({ kind }) => kind === 'tips').map(({ id }) => id);
        return carriers
          .filter(({ id }) => !gone.includes(id))
          .map((each) => carryingOnly(each, (id) => !gone.includes(id)));
      },
    }),
  ),
  variant(
    'tips-alone-on-streams',
    ['rfc8895/6.4/uses-closed', 'rfc8895/6.4/full-replacement', 'rfc8895/7.5/add', 'rfc9569/6.3.3/summary-on-stream'],
    'The one update stream carries nothing but TIPS',
    tipsAloneOnStreams,
  ),
  variant(
    'tips-streamed-without-input',
    ['rfc8895/6.4/full-replacement', 'rfc9569/6.3.3/summary-on-stream'],
    'An update stream carries nothing but TIPS, and refuses an input for it',
    streamsTakeNoInput,
  ),
  through(
    ['network-filter', 'properties', 'endpoint-costs'],
    changeVariant(
      'tips-for-everything',
      [...OPENS, CURRENT, 'rfc9569/6.2/input-errors'],
      'The first TIPS resource serves every resource',
      {
        offerCarriers(next, resources) {
          const carriers = next(resources);
          const first = carriers.find(({ kind }) => kind === 'tips');
          const data = resources.filter(({ kind }) => kind !== 'directory');
          const carries = new Map(data.map(({ id }) => [id, [MEDIA.mergePatch]]));
          return carriers.map((each) => (each === first ? { ...each, carries } : each));
        },
      },
    ),
  ),
  changeVariant(
    'view-for-each-request',
    [...OPENS, ...GRAPH, ...FOR_TAGS, 'rfc9569/6.2/distinct-uris'],
    'Each open request gets a view of its own',
    ownViews,
  ),
  variant(
    'view-created-201',
    [...OPENS],
    'An open request gets status 201, and a summary with a further member',
    onRole('open', (answer) =>
      answer.status === 200
        ? {
            ...answer,
            status: 201,
            body: `${answer.body}`.replace('"start-seq":1,', '"example-note":true,"start-seq":1.0,'),
          }
        : answer,
    ),
  ),
  variant('view-uri-with-slash', [...OPENS], 'A view URI ends in a slash, and its graph lies behind a second one', {
    viewUri: (next, ...args) => `${next(...args)}/`,
    serve(next, request) {
      if (!request.url.pathname.startsWith(VIEW_PATH)) return next(request);
      if (!request.url.pathname.includes('//ug')) return refusal(404);
      return next({ ...request, url: new URL(request.url.href.replace('//ug', '/ug')) });
    },
  }),
  changeVariant(
    'large-sequence-numbers',
    [...GRAPH, PATHS, 'rfc9569/2.2/sequence-numbers'],
    'Sequence numbers pass 2^32',
    startingAt(2 ** 32 - 3),
  ),
  variant(
    'billion-versions',
    [...OPENS, 'rfc9569/3.2/continuity', 'rfc9569/3.2/feasibility'],
    'The window of each view holds a billion versions',
    billionVersions,
  ),
  waiving(
    PATHS,
    changeVariant(
      'bare-graph',
      [...GRAPH, 'rfc9569/6.2/latest-snapshot'],
      'A view has one snapshot and no shortcut, and its window never moves',
      {
        ...onItem((item, view, edge) =>
          isShortcut(edge) || (edge.from === 0 && edge.to > view.start) ? undefined : item,
        ),
        recommend: (_, { start }) => ({ from: 0, to: start }),
        ...keepingEveryVersion,
      },
    ),
  ),
  changeVariant(
    'few-snapshots',
    [...GRAPH, PATHS, ...FOR_TAGS, 'rfc9569/6.2/latest-snapshot'],
    'Only every third version has a snapshot, and the latest of those is always recommended',
    {
      ...onItem((item, { start }, { from, to }) => (from === 0 && to !== start && to % 3 !== 0 ? undefined : item)),
      recommend: (_, view) => ({ from: 0, to: lastSnapshotOf(view) }),
    },
  ),
  changeVariant(
    'shortcuts-recommended',
    [...FOR_TAGS],
    'A client with an older tag is told to take the shortcut to the last version',
    {
      recommend(next, view, ...rest) {
        const { from, to } = next(view, ...rest);
        return { from, to: Math.max(to, endOf(view)) };
      },
    },
  ),
  changeVariant(
    'steps-as-replacements',
    [...GRAPH, PATHS, 'rfc9569/7.2/edge-type'],
    'Each step is a full replacement',
    { step: (_, _view, _before, after) => after },
  ),
  changeVariant(
    'both-step-types',
    [CURRENT, 'rfc9569/5.2/patch-types', 'rfc9569/5.2/announced-patches', 'rfc9569/5.2/null-values'],
    'TIPS announces both patch types, and takes JSON Patch where a member of a cost map becomes null',
    {
      ...withNullableNote('cost-map'),
      offerCarriers: (next, resources) =>
        next(resources).map((each) =>
          each.kind === 'tips'
            ? {
                ...each,
                carries: new Map([...each.carries.keys()].map((id) => [id, [MEDIA.mergePatch, MEDIA.jsonPatch]])),
              }
            : each,
        ),
    },
  ),
  changeVariant(
    'idle-versions',
    [...GRAPH, PATHS, 'rfc9569/3.1/tag-identifies'],
    'Each change gives a version that changes nothing, and then the real one',
    {
      append(next, view, version) {
        next(view, view.versions.at(-1) as Version);
        next(view, version);
      },
    },
  ),
  changeVariant(
    'sparing-next-edge',
    [...FOR_TAGS, 'rfc9569/7.4.2/response', 'rfc9569/7.4.2/snapshot-without-tag', 'rfc9569/3.2/right-shift'],
    'The next edge leaves out a "start-seq" of 1, and is null for the current tag',
    onSummaryMessage('next-edge', (_, graph) => {
      if (graph['start-seq'] === 1) delete graph['start-seq'];
      if (graph['start-edge-rec']['seq-i'] === graph['end-seq']) graph['start-edge-rec'] = null;
    }),
  ),
  changeVariant(
    'oldest-snapshot-next',
    'rfc9569/7.4.2/snapshot-without-tag',
    'With no tag, the next edge is the oldest snapshot',
    recommending('next-edge', 'none', ({ start }) => ({ from: 0, to: start })),
  ),
  variant(
    'far-steps-held',
    'rfc9569/7.2/too-early',
    'A request for a step far in the future is held',
    onEdgeStatus(425, (_, view) => holding(view)),
  ),
  variant(
    'backward-edge-400',
    'rfc9569/7.2/error-status',
    'A backward edge gets status 400',
    onEdgeStatus(404, () => refusal(400)),
  ),
  changeVariant(
    'polls-time-out',
    [CURRENT, 'rfc9569/7.2/long-poll', 'rfc9569/7.2/poll-answered'],
    'The first poll for each step ends in 504',
    endingPollsWith(504),
  ),
  changeVariant('one-poll-at-once', [...GRAPH], 'A second held poll gets 429', onePollAtOnce),
  changeVariant(
    'views-closed-once',
    [...GRAPH, 'rfc9569/3.2/right-shift', 'rfc9569/4.1/keeps-polled-views'],
    'At the fifth change, all views are closed',
    closingNowAndThen,
  ),
  variant(
    'open-errors-with-slash',
    'rfc9569/6.2/error-details',
    'The "field" of an error for an open request starts with a slash',
    onError(['open'], (meta) => {
      meta.field &&= `/${meta.field}`;
    }),
  ),
];
