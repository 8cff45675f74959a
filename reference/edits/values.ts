// biome-ignore lint/suspicious/noExplicitAny: the point of an edit is to give a message a shape of its own.
export type Loose = any;

export function copy(value: unknown): Loose {
  return JSON.parse(JSON.stringify(value));
}

export function entriesOf(object: Loose): [string, Loose][] {
  return Object.entries(object ?? {});
}

export function mapValues(object: Loose, change: (value: Loose, key: string) => unknown): Loose {
  return Object.fromEntries(entriesOf(object).map(([key, value]) => [key, change(value, key)]));
}

export function mapKeys(object: Loose, change: (key: string) => string): Loose {
  return Object.fromEntries(entriesOf(object).map(([key, value]) => [change(key), value]));
}

export function rename(object: Loose, from: string, to: string): void {
  object[to] = object[from];
  delete object[from];
}

export function costsIn(message: Loose): Loose {
  return message['cost-map'] ?? message['endpoint-cost-map'];
}

/** Changes each cost of a message in place. Undefined removes it. */
export function changeCosts(message: Loose, change: (cost: Loose, src: string, dst: string) => unknown): void {
  for (const [src, row] of entriesOf(costsIn(message))) {
    for (const [dst, cost] of entriesOf(row)) {
      row[dst] = change(cost, src, dst);
      if (row[dst] === undefined) delete row[dst];
    }
  }
}
