/** For a fault or variant that needs change. */
export interface Through {
  /** The kinds of resource that a change has to reach, besides full maps. */
  through?: string[];
}

export function through<T extends Through>(kinds: string | string[], twisted: T): T {
  return { ...twisted, through: [kinds].flat() };
}
