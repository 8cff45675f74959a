import { visit } from 'jsonc-parser';
import { pointer } from '../../json/values.ts';

/** Where a JSON Pointer leads, or else the last step on its way that is there. */
export interface Spot {
  /** Of the name of a member, or else of the value. */
  offset: number;
  valueOffset: number;
  /** The part of the pointer that exists. */
  reached: string;
  value?: unknown;
}

/** Itself, and then each pointer that leads toward it. */
export function waysTo(path: string): string[] {
  const ways = [path];
  for (let end = path.lastIndexOf('/'); end >= 0; end = end > 0 ? path.lastIndexOf('/', end - 1) : -1)
    ways.push(path.slice(0, end));
  return ways;
}

/** Finds all the pointers in one pass. Of a key that stands twice, it finds the second. */
export function locate(text: string, paths: string[]): (path: string) => Spot {
  const wanted = new Set(['', ...paths.flatMap(waysTo)]);
  const found = new Map<string, Spot>();
  /** `path` is undefined inside a value that no pointer leads into. */
  const open: { path?: string; step: string | number; nameOffset?: number }[] = [];
  const onValue = (valueOffset: number, value?: unknown): string | undefined => {
    const parent = open.at(-1);
    if (typeof parent?.step === 'number') parent.step++;
    if (parent && parent.path === undefined) return undefined;
    const reached = parent ? parent.path + pointer([parent.step]) : '';
    if (!wanted.has(reached)) return undefined;
    found.set(reached, { offset: parent?.nameOffset ?? valueOffset, valueOffset, reached, value });
    return reached;
  };
  visit(text, {
    onObjectBegin: (offset) => void open.push({ path: onValue(offset), step: '' }),
    onArrayBegin: (offset) => void open.push({ path: onValue(offset), step: -1 }),
    onObjectProperty: (step, nameOffset) => void Object.assign(open.at(-1) ?? {}, { step, nameOffset }),
    onLiteralValue: (value, offset) => void onValue(offset, value),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
  });
  return (path) =>
    waysTo(path)
      .map((way) => found.get(way))
      .find(Boolean) ?? { offset: 0, valueOffset: 0, reached: '' };
}
