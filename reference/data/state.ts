import { formatAddress, formatPrefix, isAddressType, parsePrefix } from './addresses.ts';
import { type Dict, dict, isObject, own } from './json.ts';
import { indexOf, type Pids } from './prefix-index.ts';
import { isName } from './protocol.ts';

/** Source → destination → cost. */
export type CostTable = Dict<Dict<number>>;

export interface MapState {
  'network-map': Pids;
  /** By metric. */
  costs?: Dict<CostTable>;
}

/** All that the server knows. The first map is the default one. */
export interface State {
  maps: Dict<MapState>;
}

export class StateError extends Error {
  override readonly name = 'StateError';
  /** True if the state is written correctly and the server still cannot hold it. */
  readonly wellFormed: boolean;

  constructor(path: string, cause: string, wellFormed = false) {
    super(`${path}: ${cause}`);
    this.wellFormed = wellFormed;
  }
}

function objectAt(path: string, value: unknown): Dict {
  if (!isObject(value)) throw new StateError(path, value === undefined ? 'is missing' : 'must be an object');
  return value;
}

function mapNamed<T>(path: string, value: unknown, read: (path: string, member: unknown, name: string) => T): Dict<T> {
  const result = dict<T>();
  for (const [name, member] of Object.entries(objectAt(path, value))) {
    if (!isName(name)) {
      throw new StateError(path, `${JSON.stringify(name)} is no valid name (up to 64 letters, digits and - : @ _)`);
    }
    result[name] = read(`${path}/${name}`, member, name);
  }
  return result;
}

function readPrefixes(path: string, list: unknown, type: string): string[] {
  if (!isAddressType(type)) throw new StateError(path, 'the address type must be ipv4 or ipv6');
  if (!Array.isArray(list)) throw new StateError(path, 'must be an array of prefixes');
  const canonical = list.map((text, index) => {
    const prefix = typeof text === 'string' ? parsePrefix(type, text) : undefined;
    if (!prefix) throw new StateError(`${path}/${index}`, `${JSON.stringify(text)} is not an ${type} prefix`);
    return formatPrefix(prefix);
  });
  return [...new Set(canonical)];
}

/** Rows are kept, not copied: a large map has millions of costs. */
function readRow(path: string, value: unknown): Dict<number> {
  const row = objectAt(path, value);
  for (const pid in row) {
    if (!Number.isFinite(row[pid])) throw new StateError(`${path}/${pid}`, 'a cost must be a finite number');
  }
  return row as Dict<number>;
}

function readCosts(path: string, value: unknown): Dict<CostTable> {
  const costs = dict<CostTable>();
  for (const [metric, table] of Object.entries(objectAt(path, value))) {
    if (!/^[\w:.-]{1,32}$/.test(metric)) throw new StateError(path, `${JSON.stringify(metric)} is no valid metric`);
    costs[metric] = mapNamed(`${path}/${metric}`, table, readRow);
  }
  return costs;
}

function readMap(path: string, value: unknown): MapState {
  const map = objectAt(path, value);
  return {
    'network-map': mapNamed(`${path}/network-map`, map['network-map'], (at, pid) => mapNamed(at, pid, readPrefixes)),
    costs: map.costs === undefined ? dict() : readCosts(`${path}/costs`, map.costs),
  };
}

/** Checks the form alone, and respells prefixes canonically. */
export function readState(json: unknown): State {
  return { maps: mapNamed('maps', own(objectAt('the state', json), 'maps'), readMap) };
}

function checkLawful(path: string, { 'network-map': pids, costs = {} }: MapState): void {
  for (const index of Object.values(indexOf(pids))) {
    const [overlap] = index.overlaps;
    if (overlap) {
      throw new StateError(`${path}/network-map`, `${overlap.prefix} is in both ${overlap.pids.join(' and ')}`, true);
    }
    const gap = index.gap();
    if (gap) throw new StateError(`${path}/network-map`, `no PID covers ${formatAddress(gap)}`, true);
  }
  for (const [metric, table] of Object.entries(costs)) {
    for (const [src, row] of Object.entries(table)) {
      const stranger = [src, ...Object.keys(row)].find((pid) => !Object.hasOwn(pids, pid));
      if (stranger !== undefined) {
        throw new StateError(`${path}/costs/${metric}/${src}`, `the network map has no PID "${stranger}"`, true);
      }
    }
  }
}

const parsed = new WeakSet<object>();

/** A lawful state in canonical spelling. It shares its cost rows with the input, so neither may be changed later. */
export function parseState(json: unknown): State {
  if (isObject(json) && parsed.has(json)) return json as unknown as State;
  const state = readState(json);
  for (const [id, map] of Object.entries(state.maps)) checkLawful(`maps/${id}`, map);
  parsed.add(state);
  return state;
}
