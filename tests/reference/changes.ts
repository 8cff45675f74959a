import { BUILT_IN } from '../../reference/data/built-in.ts';

export const MAP = 'regions';
export const COSTS = 'regions-routingcost-numerical';
export const BOTH = { map: { 'resource-id': MAP }, costs: { 'resource-id': COSTS } };

/** The state after each of a series of edits to the PIDs and routingcosts of the built-in default map. */
export function statesAfter(...edits) {
  const { 'network-map': pids, costs } = structuredClone(BUILT_IN.maps.regions);
  return edits.map((edit) => {
    edit({ pids, costs: costs.routingcost });
    return JSON.parse(JSON.stringify({ maps: { regions: { 'network-map': pids, costs } } }));
  });
}

export const setCost =
  (src, dst, cost) =>
  ({ costs }) => {
    costs[src] = { ...costs[src], [dst]: cost };
  };

export const emptyRow =
  (src) =>
  ({ costs }) =>
    delete costs[src];

export const addPid =
  (name) =>
  ({ pids }) =>
    Object.defineProperty(pids, name, { value: { ipv4: ['198.18.0.0/15'] }, enumerable: true, configurable: true });

/** For a PID that has no costs. */
export const removePid =
  (name) =>
  ({ pids }) =>
    delete pids[name];

export const splicePrefixes =
  (pid, ...args) =>
  ({ pids }) =>
    pids[pid].ipv4.splice(...args);

export const together =
  (...edits) =>
  (map) => {
    for (const edit of edits) edit(map);
  };
