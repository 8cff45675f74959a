import type { Twist } from '../../core/seams.ts';
import { through } from '../../core/through.ts';
import { changeVariant, variant } from '../../core/variant.ts';
import { longestMatch } from '../../data/prefix-index.ts';
import type { NetworkMap, Snapshot } from '../../data/snapshot.ts';
import { copy, onAnswer, retagged } from '../../edits/index.ts';
import { COPIES, TAGS } from './rules.ts';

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

/** When tags change, and which answers have them. */
export const tagVariants = [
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
