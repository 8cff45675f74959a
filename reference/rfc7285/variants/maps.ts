import type { Wrappers } from '../../core/seams.ts';
import { through } from '../../core/through.ts';
import { changeVariant, variant } from '../../core/variant.ts';
import { isAddressType } from '../../data/addresses.ts';
import { mapOf } from '../../data/snapshot.ts';
import {
  entriesOf,
  type Loose,
  mapValues,
  NETWORK_MAPS,
  onAnswer,
  onPrefixes,
  onReply,
  startingWith,
} from '../../edits/index.ts';
import { COPIES, FILTERED_COSTS } from './rules.ts';

const unknownMeansAll: Wrappers = {
  answer(next, resource, query, snapshot) {
    if (resource.kind !== 'network-filter' && resource.kind !== 'cost-filter') return next(resource, query, snapshot);
    const known = (pids: string[]) => pids.filter((pid) => Object.hasOwn(mapOf(snapshot, resource.mapId).pids, pid));
    const lists = { pids: known(query.pids), srcs: known(query.srcs), dsts: known(query.dsts) };
    return next(resource, { ...query, ...lists, addressTypes: query.addressTypes.filter(isAddressType) }, snapshot);
  },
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

/** What maps and their filters hold. */
export const mapVariants = [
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
];
