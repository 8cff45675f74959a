/** Lines and columns count from 1, and a column is one UTF-16 unit, as in editors. */
export interface Position {
  file: string;
  line: number;
  column: number;
}

/** The index of the last number that is at most `wanted`, or -1. The numbers ascend. */
export function lastAtMost(numbers: number[], wanted: number): number {
  let low = 0;
  let high = numbers.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((numbers[middle] as number) <= wanted) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (const { index, 0: end } of text.matchAll(/\r\n?|\n/g)) starts.push(index + end.length);
  return starts;
}

/** Text that knows where each of its characters stands in a file. */
export class Passage {
  constructor(
    readonly text: string,
    readonly positionAt: (offset: number) => Position,
  ) {}

  static ofFile(file: string, text: string): Passage {
    let starts: number[] | undefined;
    return new Passage(text, (offset) => {
      starts ??= lineStartsOf(text);
      const index = lastAtMost(starts, offset);
      return { file, line: index + 1, column: offset - (starts[index] as number) + 1 };
    });
  }

  /** There is at least one piece. */
  static join(pieces: Passage[], separator: string): Passage {
    const starts: number[] = [];
    let length = 0;
    for (const { text } of pieces) {
      starts.push(length);
      length += text.length + separator.length;
    }
    return new Passage(pieces.map(({ text }) => text).join(separator), (offset) => {
      const index = lastAtMost(starts, offset);
      const piece = pieces[index] as Passage;
      return piece.positionAt(Math.min(offset - (starts[index] as number), piece.text.length));
    });
  }

  slice(start: number, end?: number): Passage {
    const from = Math.min(start, this.text.length);
    return new Passage(this.text.slice(from, end), (offset) => this.positionAt(from + offset));
  }

  /** Text of our own, all of which counts as standing at the start of this. */
  replacedBy(text: string): Passage {
    return new Passage(text, () => this.positionAt(0));
  }

  trim(): Passage {
    const start = this.text.length - this.text.trimStart().length;
    return this.slice(start, Math.max(start, this.text.trimEnd().length));
  }

  /** Without their line ends. What follows the last line end is a line too, even if it is empty. */
  *lines(): Generator<Passage> {
    let start = 0;
    for (const { index, 0: end } of this.text.matchAll(/\r\n?|\n/g)) {
      yield this.slice(start, index);
      start = index + end.length;
    }
    yield this.slice(start);
  }
}
