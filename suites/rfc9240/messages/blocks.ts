// Inheritance between blocks of addresses.
import { BITS, type Family, type JsonObject, makePrefix, type Range, sizeOf } from '../../../harness/index.ts';

/** A prefix. A single address has the full length. */
export interface Span {
  first: bigint;
  length: number;
}

/** One entity of an answer. */
export interface Entry {
  /** As the answer spells it. */
  key: string;
  /** Undefined if we cannot tell what they are. */
  values: JsonObject | undefined;
}

export interface Block extends Span, Entry {}

/** Addresses for which the same block decides a property. Without a block, none names it. */
export interface Stretch extends Range {
  block?: Block;
}

/** Values that could not be read may name any property. */
export function names({ values }: Entry, property: string): boolean {
  return values === undefined || Object.hasOwn(values, property);
}

export function rangeOf(family: Family, { first, length }: Span): Range {
  return { first, end: first + sizeOf(family, length) };
}

export function allAddresses(family: Family): Range {
  return { first: 0n, end: sizeOf(family, 0) };
}

/** The identifier that we send: canonical, and with no length for a single address. */
export function spell(family: Family, { first, length }: Span): string {
  const { text } = makePrefix(family, first, length);
  return length === BITS[family] ? text.slice(0, text.indexOf('/')) : text;
}

/** Comparing numbers in one array is several times as fast as comparing the bigints of a million objects. */
function sorted(blocks: Block[]): Block[] {
  const rough = Float64Array.from(blocks, ({ first }) => Number(first));
  const exactly = (a: Block, b: Block): number => Number(a.first - b.first) || a.length - b.length;
  return blocks
    .map((_, index) => index)
    .sort((a, b) => (rough[a] as number) - (rough[b] as number) || exactly(blocks[a] as Block, blocks[b] as Block))
    .map((index) => blocks[index] as Block);
}

const MOST_NULLS = 100;

/** The entities of one domain of addresses. */
export class BlockTable {
  /** Each comes after those that enclose it. */
  readonly blocks: Block[] = [];
  /** For each block, the index of the smallest one that encloses it, or -1. */
  private readonly parents: Int32Array;
  private nulls?: { block: Block; property: string }[];

  /** `merge` makes one block of two that stand for the same addresses. */
  constructor(
    readonly family: Family,
    blocks: Block[],
    merge: (earlier: Block, later: Block) => Block = (earlier) => earlier,
  ) {
    this.parents = new Int32Array(blocks.length);
    for (const block of sorted(blocks)) {
      const last = this.blocks.length - 1;
      const before = this.blocks[last];
      if (before?.first === block.first && before.length === block.length) this.blocks[last] = merge(before, block);
      else {
        this.parents[last + 1] = this.reaching(last, block.first);
        this.blocks.push(block);
      }
    }
  }

  /** The blocks that hold all of `span`, itself included, from the smallest outwards. */
  around(span: Span): Block[] {
    const chain: Block[] = [];
    let index = this.reaching(this.countBefore(span.first + 1n) - 1, span.first);
    for (; index >= 0; index = this.parents[index] as number) {
      if (this.at(index).length <= span.length) chain.push(this.at(index));
    }
    return chain;
  }

  /** The blocks strictly inside `span`, in order. */
  *inside(span: Span): Generator<Block> {
    const { first, end } = rangeOf(this.family, span);
    for (let index = this.countBefore(first); index < this.blocks.length && this.at(index).first < end; index++) {
      if (this.at(index).length > span.length) yield this.at(index);
    }
  }

  /** The blocks that lie inside another. */
  nested(): Block[] {
    return this.blocks.filter((_, index) => this.parents[index] !== -1);
  }

  /** The blocks that enclose another. */
  *enclosing(): Generator<Block> {
    for (let index = 1; index < this.blocks.length; index++) {
      if (this.parents[index] === index - 1) yield this.at(index - 1);
    }
  }

  /** The first few nulls that keep a block from inheriting a value. Any other null means what a missing property does. */
  stoppingNulls(): { block: Block; property: string }[] {
    if (this.nulls) return this.nulls;
    this.nulls = [];
    for (let index = 0; index < this.blocks.length && this.nulls.length < MOST_NULLS; index++) {
      const block = this.at(index);
      for (const property in this.parents[index] === -1 ? undefined : block.values) {
        if (block.values?.[property] !== null) continue;
        const outer = this.around(block).find((each) => each !== block && names(each, property));
        if ((outer?.values?.[property] ?? null) !== null) this.nulls.push({ block, property });
      }
    }
    return this.nulls;
  }

  /** The lowest address that no block holds. It is beyond the last one if there is none. */
  firstGap(): bigint {
    let next = 0n;
    for (let index = 0; this.blocks[index]?.first === next; index = this.countBefore(next))
      next = this.endOf(this.at(index));
    return next;
  }

  /** Cuts `range` wherever another block begins to decide the property. */
  *stretches(property: string, { first, end }: Range = allAddresses(this.family)): Generator<Stretch, undefined> {
    const open = this.around({ first, length: BITS[this.family] })
      .filter((block) => names(block, property))
      .reverse();
    let index = this.countBefore(first + 1n);
    for (let at = first; at < end; ) {
      while (index < this.blocks.length && this.at(index).first < end && !names(this.at(index), property)) index++;
      const next = this.blocks[index];
      const block = open.at(-1);
      const closes = block ? this.endOf(block) : end;
      const limit = closes < end ? closes : end;
      const opensFirst = next !== undefined && next.first < limit;
      const stop = opensFirst ? next.first : limit;
      if (stop > at) yield { first: at, end: stop, block };
      at = stop;
      if (opensFirst) open.push(this.at(index++));
      else open.pop();
    }
  }

  /** Whether the blocks inside `span` that `counts` accepts leave none of its addresses out. */
  fills(span: Span, counts: (block: Block) => boolean = () => true): boolean {
    const { first, end } = rangeOf(this.family, span);
    let reached = first;
    for (const block of this.inside(span)) {
      if (block.first > reached) return false;
      if (block.first === reached && counts(block)) reached = this.endOf(block);
    }
    return reached === end;
  }

  /** Whether the blocks hold all of `span`, alone or together. */
  covers(span: Span): boolean {
    return this.around(span).length > 0 || this.fills(span);
  }

  overlaps(span: Span): boolean {
    return this.around(span).length > 0 || !this.inside(span).next().done;
  }

  private at(index: number): Block {
    return this.blocks[index] as Block;
  }

  private endOf({ first, length }: Span): bigint {
    return first + sizeOf(this.family, length);
  }

  /** How many blocks begin below the address. */
  private countBefore(address: bigint): number {
    let low = 0;
    let high = this.blocks.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.at(middle).first < address) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The block at `start`, or the smallest one around it, that reaches as far as the address. */
  private reaching(start: number, address: bigint): number {
    let index = start;
    while (index >= 0 && this.endOf(this.at(index)) <= address) index = this.parents[index] as number;
    return index;
  }
}
