import { type Parsed, peek, type Reading } from '../../../harness/index.ts';
import { parseBody } from './body.ts';
import { CostTable } from './cost-table.ts';

const QUOTE = 0x22;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
const OPEN_ARRAY = 0x5b;
const CLOSE_ARRAY = 0x5d;
const OPEN = 0x7b;
const CLOSE = 0x7d;
const KEY = Buffer.from('"cost-map"');
const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
/** Up to this many digits, the digits and their power of ten are exact, so their quotient is rounded rightly. */
const EXACT_DIGITS = 15;
const POWERS = Array.from({ length: EXACT_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`));
const NUMBER_BYTES = new Set(Buffer.from('0123456789+-.eE'));

/** Anything but plain names with one number each, which the general parser then judges. */
class Unusual extends Error {}

class Scanner {
  readonly table = new CostTable();
  /** For each column: where its name first stood, and the last row that had it. */
  private readonly starts: number[] = [];
  private readonly lastRows: number[] = [];
  private columns = new Int32Array(1024);
  private values = new Float64Array(1024);

  constructor(
    private readonly bytes: Buffer,
    public at: number,
  ) {}

  /** Passes over white space, and takes the next byte if it is this one. */
  take(wanted: number): boolean {
    let byte = this.bytes[this.at];
    while (byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09) byte = this.bytes[++this.at];
    if (byte === wanted) this.at++;
    return byte === wanted;
  }

  need(wanted: number): void {
    if (!this.take(wanted)) throw new Unusual();
  }

  /** Starts after the opening brace. */
  rows(): void {
    const sources = new Set<string>();
    if (this.take(CLOSE)) return;
    do {
      this.need(QUOTE);
      const src = this.name();
      if (sources.size === sources.add(src).size) throw new Unusual();
      this.need(COLON);
      this.need(OPEN);
      const count = this.take(CLOSE) ? 0 : this.row(sources.size);
      this.table.addColumns(src, this.columns.slice(0, count), this.values.slice(0, count));
    } while (this.take(COMMA));
    this.need(CLOSE);
  }

  private row(row: number): number {
    let count = 0;
    let column = -1;
    do {
      this.need(QUOTE);
      column = this.column(column + 1);
      if (this.lastRows[column] === row) throw new Unusual();
      this.lastRows[column] = row;
      this.need(COLON);
      if (count === this.columns.length) this.grow();
      this.columns[count] = column;
      this.values[count++] = this.number();
    } while (this.take(COMMA));
    this.need(CLOSE);
    return count;
  }

  private grow(): void {
    const columns = new Int32Array(2 * this.columns.length);
    const values = new Float64Array(2 * this.values.length);
    columns.set(this.columns);
    values.set(this.values);
    [this.columns, this.values] = [columns, values];
  }

  /** Rows mostly list their destinations in one order, so the name is seldom decoded. */
  private column(guess: number): number {
    const { bytes, at } = this;
    const start = this.starts[guess];
    for (let offset = 0; start !== undefined && bytes[at + offset] === bytes[start + offset]; offset++) {
      if (bytes[at + offset] !== QUOTE) continue;
      this.at = at + offset + 1;
      return guess;
    }
    const column = this.table.columnOf(this.name());
    this.starts[column] ??= at;
    return column;
  }

  private name(): string {
    const { bytes, at: start } = this;
    for (let byte = bytes[this.at++]; byte !== QUOTE; byte = bytes[this.at++]) {
      if (byte === undefined || byte < 0x20 || byte > 0x7e || byte === BACKSLASH) throw new Unusual();
    }
    return bytes.toString('latin1', start, this.at - 1);
  }

  private number(): number {
    const { bytes } = this;
    const negative = this.take(MINUS);
    const start = this.at;
    let at = start;
    let digits = 0;
    let point = -1;
    let byte = bytes[at] as number;
    for (; (byte >= ZERO && byte <= NINE) || (byte === POINT && point < 0); byte = bytes[++at] as number) {
      if (byte === POINT) point = at;
      else digits = digits * 10 + (byte - ZERO);
    }
    const whole = (point < 0 ? at : point) - start;
    const plain = whole > 0 && (whole === 1 || bytes[start] !== ZERO) && point !== at - 1 && at - start <= EXACT_DIGITS;
    if (plain && (byte | 0x20) !== 0x65) {
      this.at = at;
      return (negative ? -digits : digits) / (POWERS[point < 0 ? 0 : at - point - 1] as number);
    }
    while (NUMBER_BYTES.has(bytes[at] as number)) at++;
    const text = bytes.toString('latin1', negative ? start - 1 : start, at);
    if (!JSON_NUMBER.test(text)) throw new Unusual();
    this.at = at;
    return Number(text);
  }
}

/** Just after the key "cost-map" of the outermost object. */
function afterKey(bytes: Buffer): number {
  for (let [at, depth] = [0, 0]; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === OPEN || byte === OPEN_ARRAY) depth++;
    else if (byte === CLOSE || byte === CLOSE_ARRAY) depth--;
    else if (byte === QUOTE) {
      if (depth === 1 && KEY.equals(bytes.subarray(at, at + KEY.length))) return at + KEY.length;
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    }
  }
  throw new Unusual();
}

/**
 * Reads the costs of an ordinary cost map straight into a table, which is several times faster and smaller than
 * JSON.parse. `rest` is the message with an empty "cost-map". Undefined if the general parser has to do it.
 */
export function scanCosts(bytes: Buffer): { costs: CostTable; rest: Buffer } | undefined {
  try {
    const scanner = new Scanner(bytes, afterKey(bytes));
    scanner.need(COLON);
    scanner.need(OPEN);
    const start = scanner.at;
    scanner.rows();
    return { costs: scanner.table, rest: Buffer.concat([bytes.subarray(0, start), bytes.subarray(scanner.at - 1)]) };
  } catch (error) {
    if (error instanceof Unusual) return undefined;
    throw error;
  }
}

const WORTH_SCANNING = 2 ** 16;

/** Like `parseBody`. The costs of a large map come as `scanned`, and its "cost-map" is then empty. */
export function parseCostMap(body: Buffer, { recorder, syntaxRules }: Reading): Parsed {
  const scanned = body.length > WORTH_SCANNING ? scanCosts(body) : undefined;
  // A fault in the rest is reported from the whole text, so that its position is right.
  if (!scanned || peek(scanned.rest) === undefined) return parseBody(body, recorder, syntaxRules);
  return { ...parseBody(scanned.rest, recorder, syntaxRules), scanned: scanned.costs };
}
