// Makes JSON of text that has gaps or slips, so that the rest of it can be judged. Every offset stays as it was.
import { createScanner } from 'jsonc-parser';
import { type Path, show } from '../../json/values.ts';

/** A fault of syntax. */
export interface Slip {
  offset: number;
  cause: string;
}

/** Text that the author left out: a value, or some members of the object or array at `path`. */
export interface Omission {
  offset: number;
  path: Path;
  isValue?: boolean;
}

export interface Mended {
  /** Undefined if we cannot tell what was meant. */
  text?: string;
  slips: Slip[];
  omissions: Omission[];
  /** Its brackets do not match, so members can be elsewhere than they were meant to be. */
  unbalanced?: boolean;
}

export const DOTS = /(?:\.{3,}|…)(?:[^"{}[\]]{0,200}?(?:\.{3,}|…)|[^"{}[\],\n]{0,200})/y;
export const DOTS_OR_PLACEHOLDER = new RegExp(`${DOTS.source}|<[^<>"\\n]{1,200}>`, 'y');

const MOST_SLIPS = 20;
const SCALAR = /^(?:"|(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$)/;

class Unmendable extends Error {}

class Mender {
  readonly slips: Slip[] = [];
  readonly omissions: Omission[] = [];
  unbalanced = false;
  private readonly edits = new Map<number, string>();
  private readonly open: { closer: string; at: string | number }[] = [];
  private expects: 'value' | 'key' | 'colon' | 'comma' | 'nothing' = 'value';
  /** A comma that no member has followed yet. */
  private comma?: number;
  private afterOmission = false;

  constructor(
    private readonly text: string,
    private readonly omitted?: RegExp,
  ) {}

  mend(): string {
    const scanner = createScanner(this.text, true);
    for (;;) {
      const before = scanner.getPosition();
      scanner.scan();
      const offset = scanner.getTokenOffset();
      this.dropComment(before, Math.min(offset, this.text.length));
      if (offset >= this.text.length) return this.finish();
      const omission = this.omissionAt(offset);
      if (omission) {
        this.omit(offset, omission);
        scanner.setPosition(offset + omission);
      } else if (this.expects === 'nothing') {
        this.slip(offset, 'text goes on after the end of the JSON');
        this.unbalanced = true;
        this.blank(offset, this.text.length - offset);
        return this.finish();
      } else {
        const token = this.text.slice(offset, scanner.getPosition());
        if (token.startsWith('"') && scanner.getTokenError()) scanner.setPosition(this.closeString(token, offset));
        this.take(token, offset, scanner.getTokenValue());
      }
    }
  }

  private get path(): Path {
    return this.open.map(({ at }) => at);
  }

  private get inObject(): boolean {
    return this.open.at(-1)?.closer === '}';
  }

  private omissionAt(offset: number): number {
    if (!this.omitted) return 0;
    this.omitted.lastIndex = offset;
    return this.omitted.exec(this.text)?.[0].length ?? 0;
  }

  private omit(offset: number, length: number): void {
    const isValue = this.expects === 'value' && (this.inObject || this.open.length === 0);
    this.omissions.push({ offset, path: isValue ? this.path : this.path.slice(0, -1), isValue });
    this.edits.set(offset, (isValue ? (length > 1 ? '{}' : '0') : '').padEnd(length));
    if (isValue) this.endValue();
    this.afterOmission = true;
  }

  private take(token: string, offset: number, value: string): void {
    if (token === ',') this.takeComma(offset);
    else if (token === '}' || token === ']') this.close(token, offset);
    else if (this.expects === 'colon') {
      if (token !== ':') this.giveUp(offset, 'a colon is missing');
      this.expects = 'value';
    } else if (token === '{' || token === '[' || SCALAR.test(token)) this.takeItem(token, offset, value);
    else this.giveUp(offset, `${show(token, 40)} is no JSON value`);
  }

  /** For a string whose line ends as if it had been closed. Gives the offset after it. */
  private closeString(token: string, offset: number): number {
    if (token.length > 1 && token.endsWith('"'))
      this.giveUp(offset, 'a string has a control character or a wrong escape');
    const cause = 'a string is not closed on its line';
    const length = /^"[^\s\\]*(?= [\]},][ \]},]*$)/.exec(token)?.[0].length ?? this.giveUp(offset, cause);
    this.slip(offset, cause);
    this.edits.set(offset + length, '"');
    return offset + length + 1;
  }

  private takeComma(offset: number): void {
    if (this.expects === 'comma') {
      this.comma = offset;
      this.expects = this.inObject ? 'key' : 'value';
      return;
    }
    if (!this.afterOmission) this.giveUp(offset, 'a comma stands where something else belongs');
    this.blank(offset, 1);
  }

  private takeItem(token: string, offset: number, value: string): void {
    if (this.expects === 'comma') this.supplyComma(offset);
    this.comma = undefined;
    this.afterOmission = false;
    const top = this.open.at(-1);
    if (top && this.expects === 'key') {
      if (!token.startsWith('"')) this.giveUp(offset, 'a member has no name');
      top.at = value;
      this.expects = 'colon';
      return;
    }
    if (top && !this.inObject) top.at = Number(top.at) + 1;
    if (token === '{' || token === '[') {
      this.open.push({ closer: token === '{' ? '}' : ']', at: -1 });
      this.expects = token === '{' ? 'key' : 'value';
    } else this.endValue();
  }

  private supplyComma(offset: number): void {
    if (!/\s/.test(this.text[offset - 1] as string)) this.giveUp(offset, 'a comma is missing');
    if (!this.afterOmission) this.slip(offset, 'a comma is missing');
    this.edits.set(offset - 1, ',');
    this.expects = this.inObject ? 'key' : 'value';
  }

  private close(token: string, offset: number): void {
    if (this.lacksValue) this.giveUp(offset, 'a value is missing');
    const closer = this.open.pop()?.closer;
    if (token !== closer) this.giveUp(offset, `"${token}" stands where "${closer}" belongs`);
    if (this.comma !== undefined && !this.afterOmission) this.slip(this.comma, 'a comma has nothing after it');
    this.dropComma();
    this.afterOmission = false;
    this.endValue();
  }

  private get lacksValue(): boolean {
    return this.expects === 'colon' || (this.expects === 'value' && (this.inObject || this.open.length === 0));
  }

  private finish(): string {
    const end = Math.max(0, this.text.trimEnd().length - 1);
    if (this.lacksValue) this.giveUp(end, this.open.length > 0 ? 'the text ends too early' : 'the body is empty');
    const closers = this.open.map(({ closer }) => closer).reverse();
    if (closers.length > 0 && !this.afterOmission) this.slip(end, `a closing "${closers[0]}" is missing`);
    this.unbalanced ||= closers.length > 0;
    this.dropComma();
    const pieces: string[] = [];
    let done = 0;
    for (const [offset, text] of [...this.edits].sort(([a], [b]) => a - b)) {
      pieces.push(this.text.slice(done, offset), text);
      done = offset + text.length;
    }
    return pieces.join('') + this.text.slice(done) + closers.join('');
  }

  private endValue(): void {
    this.expects = this.open.length > 0 ? 'comma' : 'nothing';
  }

  private dropComma(): void {
    if (this.comma !== undefined) this.blank(this.comma, 1);
    this.comma = undefined;
  }

  private dropComment(start: number, end: number): void {
    const between = this.text.slice(start, end);
    const at = between.search(/[^ \t\r\n]/);
    if (at < 0) return;
    this.slip(start + at, 'JSON has no comments');
    this.blank(start, between.trimEnd().length);
  }

  private blank(offset: number, length: number): void {
    this.edits.set(offset, ' '.repeat(length));
  }

  private slip(offset: number, cause: string): void {
    if (this.slips.length < MOST_SLIPS) this.slips.push({ offset, cause });
  }

  private giveUp(offset: number, cause: string): never {
    this.slips.push({ offset, cause });
    throw new Unmendable();
  }
}

/** `omitted` matches what stands for text that was left out. */
export function mend(text: string, omitted?: RegExp): Mended {
  const mender = new Mender(text, omitted);
  const { slips, omissions } = mender;
  try {
    return { text: mender.mend(), slips, omissions, unbalanced: mender.unbalanced };
  } catch (error) {
    if (!(error instanceof Unmendable)) throw error;
    return { slips, omissions };
  }
}
