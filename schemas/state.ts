/** Prefixes by PID and address type. */
export type Pids = Record<string, Record<string, string[]>>;

/** By source and destination. */
export type Costs = Record<string, Record<string, number>>;

export interface MapState {
  'network-map': Pids;
  /** Numerical costs by metric. */
  costs?: Record<string, Costs>;
}

/** What a driver receives. Any valid name can be a key, so use `member` and `setMember` on its objects. */
export interface State {
  maps: Record<string, MapState>;
}
