import { clip } from '../model/text.ts';

export interface Line {
  text: string;
  marked: boolean;
}

const TOKEN = /"(?:[^"\\]|\\.)*"?|[{}[\],:]|[^\s"{}[\],:]+/gs;
/** A map of megabytes is not worth laying out for a window of a few lines. */
const LONGEST_BODY = 200_000;
const LONGEST_LINE = 400;
const DEEPEST_INDENT = 20;
/** A longer value is marked by its first line, since a screen full of red points at nothing. */
const MARKED_LINES = 12;

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * Indents JSON token by token, because parsing it would hide the faults that we came to show: a repeated key, or the
 * spelling of a number. It marks the value at `pointer`, or else the nearest one around it.
 */
function layOut(body: string, pointer = ''): Line[] {
  const wanted = pointer.split('/').map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  const rows: { text: string; matched: number }[] = [];
  // `matched` is how many steps of the pointer lead to a container, and `index` is absent in an object.
  const open: { matched: number; index?: number }[] = [];
  let previous = '';
  for (const [token] of body.matchAll(TOKEN)) {
    const closes = token === '}' || token === ']';
    const opened = previous === '{' || previous === '[';
    const closed = closes ? open.pop() : undefined;
    const parent = open.at(-1);
    const indent = '  '.repeat(Math.min(open.length, DEEPEST_INDENT));
    if (closes && !opened) rows.push({ text: indent, matched: closed?.matched ?? 0 });
    else if (!closes && (opened || previous === ',' || rows.length === 0)) {
      const step = parent?.index === undefined ? parsed(token) : String(parent.index++);
      const onPath = parent?.matched === open.length - 1 && step === wanted[open.length];
      rows.push({ text: indent, matched: (parent?.matched ?? 0) + (onPath ? 1 : 0) });
    }
    const row = rows.at(-1) ?? { text: '', matched: 0 };
    row.text += token === ':' ? ': ' : token;
    if (token === '{' || token === '[') open.push({ matched: row.matched, index: token === '[' ? 0 : undefined });
    previous = token;
  }
  const best = rows.reduce((most, { matched }) => Math.max(most, matched), 1);
  const first = rows.findIndex(({ matched }) => matched === best);
  const whole = best === wanted.length - 1 && rows.filter(({ matched }) => matched === best).length <= MARKED_LINES;
  return rows.map(({ text, matched }, index) => ({
    text: clip(text, LONGEST_LINE),
    marked: whole ? matched === best : index === first,
  }));
}

function gap(count: number): Line[] {
  return count > 0 ? [{ text: `… ${count} more ${count === 1 ? 'line' : 'lines'}`, marked: false }] : [];
}

/** About `size` characters of a body, around the place that `pointer` names. */
export function excerptOf(body: string, size: number, pointer?: string, truncated = false): Line[] {
  const isJson = /^[ \t\r\n]*[{[]/.test(body) && (truncated || parsed(body) !== undefined);
  if (!isJson) return [{ text: clip(body.replaceAll('\r\n', '\n'), size), marked: false }];
  const lines = layOut(body.slice(0, LONGEST_BODY), pointer);
  const cost = (index: number): number => (lines[index]?.text.length ?? 0) + 1;
  const marked = lines.findIndex((line) => line.marked);
  let from = Math.max(0, marked);
  let to = from + 1;
  let spent = cost(from);
  // A short lead, so that the marked line shows without scrolling.
  const lead = marked > 16 ? marked - 8 : 0;
  while (from > lead && spent + cost(from - 1) < size / 2) spent += cost(--from);
  while (to < lines.length && spent + cost(to) < size) spent += cost(to++);
  const rest = body.length > LONGEST_BODY ? [{ text: '…', marked: false }] : gap(lines.length - to);
  return [...gap(from), ...lines.slice(from, to), ...rest];
}
