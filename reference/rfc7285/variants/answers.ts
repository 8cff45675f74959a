import type { Query } from '../../core/queries.ts';
import type { Twist, Wrappers } from '../../core/seams.ts';
import { through } from '../../core/through.ts';
import { changeVariant, variant } from '../../core/variant.ts';
import { isAddressType } from '../../data/addresses.ts';
import { longestMatch } from '../../data/prefix-index.ts';
import { mapOf, type NetworkMap, type Snapshot } from '../../data/snapshot.ts';
import {
  COSTS,
  changeCosts,
  copy,
  costsIn,
  entriesOf,
  extraCostType,
  isOrdinal,
  type Loose,
  mapValues,
  NETWORK_MAPS,
  onAnswer,
  onPrefixes,
  onReply,
  ordinalMap,
  plainFilter,
  retagged,
  startingWith,
} from '../../edits/index.ts';
import { meets } from '../services/costs.ts';
import { COPIES, ENDPOINT_COSTS, FILTERED_COSTS, RANKS, TAGS } from './rules.ts';

/** Changes costs before the constraints are applied to them. */
function recosting(
  applies: (query: Query, kind: string) => boolean,
  changeFor: (all: number[]) => (cost: number) => number,
): Wrappers {
  return {
    answer(next, resource, query, snapshot) {
      if (!applies(query, resource.kind)) return next(resource, query, snapshot);
      const message = copy(next(resource, { ...query, constraints: [] }, snapshot));
      const change = changeFor(entriesOf(costsIn(message)).flatMap(([, row]) => Object.values<number>(row)));
      changeCosts(message, (cost) => (meets(change(cost), query.constraints) ? change(cost) : undefined));
      for (const [src, row] of entriesOf(costsIn(message)))
        if (entriesOf(row).length === 0) delete costsIn(message)[src];
      return message;
    },
  };
}

const ranked = ({ costType }: Query) => isOrdinal(costType);

function afresh(all: number[]): (rank: number) => number {
  const ranks = new Map([...new Set(all)].sort((a, b) => a - b).map((rank, index) => [rank, index]));
  return (rank) => ranks.get(rank) ?? 0;
}

const unknownMeansAll: Wrappers = {
  answer(next, resource, query, snapshot) {
    if (resource.kind !== 'network-filter' && resource.kind !== 'cost-filter') return next(resource, query, snapshot);
    const known = (pids: string[]) => pids.filter((pid) => Object.hasOwn(mapOf(snapshot, resource.mapId).pids, pid));
    const lists = { pids: known(query.pids), srcs: known(query.srcs), dsts: known(query.dsts) };
    return next(resource, { ...query, ...lists, addressTypes: query.addressTypes.filter(isAddressType) }, snapshot);
  },
};

const LAG_MS = 30;

/** The first cost maps lag too, so that a run which changes nothing meets the lag. */
const laggingCostMaps: Twist = (core) => {
  let behind: Snapshot | undefined;
  let started = false;
  const lagBehind = (snapshot: Snapshot) => {
    behind = snapshot;
    core.later(LAG_MS, () => {
      if (behind === snapshot) behind = undefined;
    });
  };
  return {
    publish(next, snapshot) {
      lagBehind(core.snapshot);
      next(snapshot);
    },
    fetch(next, resource, query, snapshot) {
      if (resource.kind !== 'cost-map') return next(resource, query, snapshot);
      if (!started) lagBehind(retagged(snapshot, ({ tag }) => `before-${tag}`));
      started = true;
      return next(resource, query, behind ?? snapshot);
    },
  };
};

/** The prefix that comes and goes lies in the PID that covers it anyway, so no address moves. */
const restlessMap: Twist = (core) => {
  let original: NetworkMap | undefined;
  let driven = false;
  return {
    admit(next, json) {
      driven = true;
      return next(json);
    },
    serve(next, request) {
      original ??= [...core.snapshot.maps.values()].at(-1) as NetworkMap;
      const address = `198.18.${(core.accepted.serial >> 8) % 256}.${core.accepted.serial % 256}`;
      const owner = longestMatch(original.pids, `ipv4:${address}`)?.pid;
      if (!driven && owner !== undefined && request.method === 'GET' && request.resource?.id === original.id) {
        const pids = copy(original.pids);
        pids[owner].ipv4.push(`${address}/32`);
        const maps = { [original.id]: { 'network-map': pids, costs: original.costs } };
        core.accepted = core.seams.load({ maps }, core.accepted);
        core.seams.publish(core.accepted);
      }
      return next(request);
    },
  };
};

const AWKWARD_PIDS = [
  '__proto__',
  'constructor',
  'prototype',
  'hasOwnProperty',
  'toJSON',
  '7',
  'A:b@c_'.padEnd(64, '-'),
];

function renamePids(map: Loose): void {
  const names = Object.keys(map['network-map']);
  const free = AWKWARD_PIDS.filter((name) => !names.includes(name));
  const renamed = (object: Loose, inner = (value: Loose) => value) =>
    Object.fromEntries(entriesOf(object).map(([pid, value]) => [free[names.indexOf(pid)] ?? pid, inner(value)]));
  map['network-map'] = renamed(map['network-map']);
  map.costs = mapValues(map.costs, (table) => renamed(table, renamed));
}

/** What maps and other answers hold. */
export const answerVariants = [
  through(
    ['network-filter', 'cost-filter', 'properties'],
    changeVariant(
      'awkward-pids',
      [
        'rfc7285/10.1/pid-name',
        'rfc7285/11.2.2/longest-prefix',
        'rfc7285/11.2.3.6/known-pids',
        'rfc7285/11.3.1.6/matches-full-map',
        'rfc7285/11.3.2.6/matches-full-map',
        ...COPIES,
      ],
      'The default map has PIDs such as "__proto__" and "7"',
      startingWith(renamePids),
    ),
  ),
  variant(
    'negative-costs',
    ['rfc7285/6.1/modes-agree', 'rfc7285/6.1.2.1/numbers', ...FILTERED_COSTS],
    'The routingcosts of the default map start 10 lower, so that some are negative',
    startingWith(({ costs }) => {
      costs.routingcost = mapValues(costs.routingcost, (row) => mapValues(row, (cost) => cost - 10));
    }),
  ),
  variant(
    'mixed-notation',
    [
      'rfc7285/10.4.4/prefix-spelling',
      'rfc7285/11.2.2/longest-prefix',
      'rfc7285/11.2.2/no-overlap',
      'rfc7285/11.3.1.6/matches-full-map',
    ],
    'An IPv4-mapped prefix is written with a dotted tail',
    {
      ...startingWith((map) =>
        entriesOf(map['network-map'])
          .find(([, group]) => group.ipv6)?.[1]
          .ipv6.push('::ffff:c000:200/120'),
      ),
      ...onPrefixes((list) => list.map((prefix) => prefix.replace('::ffff:c000:200/', '::ffff:192.0.2.0/'))),
    },
  ),
  through(
    'network-filter',
    changeVariant(
      'reordered-prefixes',
      ['rfc7285/11.3.1.6/matches-full-map', 'rfc8895/6.4/full-replacement', ...COPIES],
      'Direct answers list prefixes in another order than streams do',
      {
        ...onReply(NETWORK_MAPS, (sent) => {
          if (!sent.body) return sent;
          const message = JSON.parse(`${sent.body}`);
          for (const [, group] of entriesOf(message['network-map']))
            for (const [, list] of entriesOf(group)) list.reverse();
          return { ...sent, body: JSON.stringify(message) };
        }),
        // A copy from a GET cannot be patched by index, so a stream always starts with a full replacement.
        readAdd: (next, ...args) => next(...args).map((substream) => ({ ...substream, tag: undefined })),
      },
    ),
  ),
  variant(
    'empty-rows',
    [...FILTERED_COSTS, 'rfc7285/11.3.2.6/only-asked-pairs', 'rfc7285/11.3.2.6/ignores-unknown-pids'],
    'A source with no costs has an empty row',
    {
      answer(next, resource, query, snapshot) {
        const message = next(resource, query, snapshot);
        if (!message['cost-map']) return message;
        const asked = Object.keys(mapOf(snapshot, resource.mapId).pids).filter(
          (pid) => query.srcs.length === 0 || query.srcs.includes(pid),
        );
        return {
          ...message,
          'cost-map': { ...Object.fromEntries(asked.map((pid) => [pid, {}])), ...message['cost-map'] },
        };
      },
    },
  ),
  variant(
    'omits-empty-pids',
    [
      'rfc7285/11.3.1.6/matches-full-map',
      'rfc7285/11.3.1.6/only-asked-types',
      'rfc7285/11.3.1.6/ignores-unknown-types',
    ],
    'A filtered network map leaves out a PID that has no addresses left',
    onAnswer('network-filter', ({ 'network-map': pids }) => {
      for (const [pid, group] of entriesOf(pids)) if (entriesOf(group).length === 0) delete pids[pid];
    }),
  ),
  variant(
    'unknown-means-all',
    [
      'rfc7285/11.3.1.6/ignores-unknown-pids',
      'rfc7285/11.3.1.6/ignores-unknown-types',
      'rfc7285/11.3.2.6/ignores-unknown-pids',
    ],
    'A list of nothing but unknown names selects everything',
    unknownMeansAll,
  ),
  variant(
    'ranks-with-gaps',
    [...RANKS, ...FILTERED_COSTS],
    'Ranks start at 0 and rise by tens',
    recosting(ranked, () => (rank) => (rank - 1) * 10),
  ),
  variant(
    'tied-ranks',
    [...RANKS, ...FILTERED_COSTS],
    'Neighbouring costs share a rank',
    recosting(ranked, () => (rank) => Math.ceil(rank / 3)),
  ),
  through(
    'cost-filter',
    changeVariant(
      'ranks-afresh',
      [...RANKS, ...FILTERED_COSTS, 'rfc8895/9.4/ranks-current'],
      'Each answer numbers its own ranks',
      recosting(ranked, afresh),
    ),
  ),
  variant(
    'hopcount-ranks-reversed',
    [...RANKS, 'rfc7285/11.3.2.6/matches-full-map'],
    'For hopcount, a higher cost has a better rank',
    recosting(
      (query) => ranked(query) && query.costType?.['cost-metric'] === 'hopcount',
      (all) => {
        const last = all.reduce((a, b) => Math.max(a, b), 0);
        return (rank) => last - rank;
      },
    ),
  ),
  variant(
    'ranks-with-fraction',
    [...RANKS, 'rfc8895/6.4/full-replacement'],
    'Ordinal cost maps write 2 as 2.0',
    onReply(ordinalMap, (sent) => ({ ...sent, body: sent.body && `${sent.body}`.replace(/(":\d+)(?=[,}])/g, '$1.0') })),
  ),
  variant(
    'private-mode',
    ['rfc9274/3.2/mode-name', 'rfc9274/3.2/mode-registered', 'rfc7285/9.2.2/serves-post', 'rfc7285/6.1.2.1/numbers'],
    'A filter offers a private mode whose costs are strings',
    {
      ...extraCostType('priv:grade', 'routingcost'),
      ...onAnswer(
        plainFilter,
        (message, { costType }) =>
          costType?.['cost-mode'] === 'priv:grade' && changeCosts(message, (cost) => (cost < 10 ? 'near' : 'far')),
      ),
    },
  ),
  variant(
    'echoes-description',
    [
      'rfc7285/10.7/description',
      'rfc7285/11.2.3.6/cost-type',
      'rfc7285/11.3.2.3/ignores-description',
      'rfc7285/11.5.1.3/ignores-description',
    ],
    'The cost type of an answer has a description',
    onAnswer(COSTS, ({ meta }) => {
      meta['cost-type'].description = 'As the operator set it';
    }),
  ),
  variant(
    'own-endpoint-costs',
    ENDPOINT_COSTS,
    'Endpoint costs differ from the cost map',
    recosting(
      (query, kind) => kind === 'endpoint-costs' && !ranked(query),
      () => (cost) => cost * 2 + 1,
    ),
  ),
  variant(
    'sparse-endpoint-costs',
    ENDPOINT_COSTS,
    'Endpoint costs leave out pairs of different address types, and an endpoint to itself',
    onAnswer('endpoint-costs', (message) =>
      changeCosts(message, (cost, src, dst) => (src !== dst && src.slice(0, 4) === dst.slice(0, 4) ? cost : undefined)),
    ),
  ),
  variant('translated-client', 'rfc7285/11.5.1.3/client-address', 'The server sees every client at 192.0.2.77', {
    read: (next, resource, input) => next(resource, input, 'ipv4:192.0.2.77'),
  }),
  variant(
    'no-needless-tags',
    ['rfc7285/11.4.1.6/dependent-vtags', 'rfc7285/11.4.1.6/only-asked'],
    'A property answer that is not about pid has no "dependent-vtags"',
    onAnswer('properties', ({ meta }) => meta['dependent-vtags'].length === 0 && delete meta['dependent-vtags']),
  ),
  through(
    ['network-filter', 'cost-filter', 'properties'],
    changeVariant(
      'serial-tags',
      [...TAGS, 'rfc7285/6.3/tag-follows-content', 'rfc8895/6.5/current-tag', ...COPIES],
      'Every state that is loaded gets new tags, whatever its content',
      {
        load(next, state, previous) {
          const snapshot = next(state, previous);
          return retagged(snapshot, () => `"v${snapshot.serial}"`);
        },
      },
    ),
  ),
  through(
    ['network-filter', 'cost-filter', 'properties'],
    changeVariant(
      'lagging-cost-maps',
      [...TAGS, 'rfc7285/6.3/tag-follows-content', 'rfc7285/11.3.2.6/matches-full-map', ...COPIES],
      `Cost maps trail their network map by ${LAG_MS} ms`,
      laggingCostMaps,
    ),
  ),
  variant(
    'restless-map',
    [...TAGS, 'rfc7285/11.2.2/longest-prefix', 'rfc7285/11.3.1.6/matches-full-map', 'rfc8895/6.4/full-replacement'],
    'The last network map changes on every GET, until the driver is used',
    restlessMap,
  ),
];
