interface Row {
  columns: Int32Array;
  values: Float64Array;
}

export interface Cost {
  src: string;
  dst: string;
  value: number;
}

/**
 * Costs by source and destination, at twelve bytes each however sparse they are.
 * NaN stands for a cost that is no number, or that may stand in a part which could not be read.
 */
export class CostTable {
  size = 0;
  /** Every name that stands as a destination. */
  readonly destinations: string[] = [];
  /** The sources whose rows could not be read whole, or `true` if that can be any. */
  private doubted: Set<string> | true = new Set();
  private readonly rows = new Map<string, Row>();
  private readonly columns = new Map<string, number>();
  /** The place of each column in the row that was read last, counted from 1. */
  private places = new Int32Array(0);
  private spread?: Row;
  private spreadSource?: string;
  private nextColumn = 0;

  /** Every name that stands as a source, also with an empty row. */
  get sources(): string[] {
    return [...this.rows.keys()];
  }

  addRow(src: string, dsts: readonly string[], values: Float64Array): void {
    const columns = new Int32Array(dsts.length);
    for (let at = 0, guess = 0; at < dsts.length; at++) {
      const dst = dsts[at] as string;
      // Rows mostly list their destinations in the same order, which saves the lookup.
      const column = this.destinations[guess] === dst ? guess : this.columnOf(dst);
      columns[at] = column;
      guess = column + 1;
    }
    this.addColumns(src, columns, values);
  }

  /** `columns` come from `columnOf`. */
  addColumns(src: string, columns: Int32Array, values: Float64Array): void {
    this.size += columns.length - (this.rows.get(src)?.values.length ?? 0);
    this.rows.set(src, { columns, values });
    this.spreadSource = undefined;
  }

  /** What the row lacks is from now on unknown. With no source, that holds for every row. */
  doubt(src?: string): void {
    if (src === undefined) this.doubted = true;
    else if (this.doubted !== true) this.doubted.add(src);
  }

  /** Makes one cost unknown. */
  forget(src: string, dst: string): void {
    const row = this.rows.get(src);
    const at = row?.columns.indexOf(this.columns.get(dst) ?? -1) ?? -1;
    if (row && at >= 0) row.values[at] = Number.NaN;
  }

  /** Fast as long as calls for one source follow each other. */
  get(src: string, dst: string): number | undefined {
    if (src !== this.spreadSource) this.spreadOut(src);
    // Callers mostly walk the destinations in the same order, which saves the lookup.
    const column = this.destinations[this.nextColumn] === dst ? this.nextColumn : this.columns.get(dst);
    if (column !== undefined) {
      this.nextColumn = column + 1;
      const place = this.places[column];
      if (place) return this.spread?.values[place - 1];
    }
    return this.doubted === true || this.doubted.has(src) ? Number.NaN : undefined;
  }

  forEach(visit: (src: string, dst: string, value: number) => void): void {
    this.find((src, dst, value) => {
      visit(src, dst, value);
      return false;
    });
  }

  /** With `hasSource`, the rows of other sources are left out. */
  find(
    matches: (src: string, dst: string, value: number) => boolean | undefined,
    hasSource?: (src: string) => boolean,
  ): Cost | undefined {
    for (const [src, { columns, values }] of this.rows) {
      if (hasSource?.(src) === false) continue;
      for (let at = 0; at < columns.length; at++) {
        const dst = this.destinations[columns[at] as number] as string;
        const value = values[at] as number;
        if (matches(src, dst, value)) return { src, dst, value };
      }
    }
    return undefined;
  }

  hasRow(src: string): boolean {
    return Boolean(this.rows.get(src)?.values.length);
  }

  row(src: string): Cost[] {
    const { columns = [], values = [] } = this.rows.get(src) ?? {};
    return Array.from(columns, (column, at) => ({
      src,
      dst: this.destinations[column] as string,
      value: values[at] as number,
    }));
  }

  /** The destinations to which any of the sources has a cost, in the order in which they first stand. */
  reachedFrom(srcs: string[]): string[] {
    const seen = new Uint8Array(this.destinations.length);
    const reached: string[] = [];
    for (const src of srcs) {
      for (const column of this.rows.get(src)?.columns ?? []) {
        if (!seen[column]) reached.push(this.destinations[column] as string);
        seen[column] = 1;
      }
    }
    return reached;
  }

  /** For small tables only. */
  entries(): Cost[] {
    return this.sources.flatMap((src) => this.row(src));
  }

  columnOf(dst: string): number {
    let column = this.columns.get(dst);
    if (column === undefined) {
      column = this.destinations.push(dst) - 1;
      this.columns.set(dst, column);
    }
    return column;
  }

  private spreadOut(src: string): void {
    const row = this.rows.get(src);
    if (this.places.length < this.destinations.length) this.places = new Int32Array(this.destinations.length);
    else for (const column of this.spread?.columns ?? []) this.places[column] = 0;
    const columns = row?.columns ?? [];
    for (let at = 0; at < columns.length; at++) this.places[columns[at] as number] = at + 1;
    this.spread = row;
    this.spreadSource = src;
  }
}
