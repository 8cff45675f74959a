// Where the body of an example ends. Its brackets may not match, so the prose after it has to tell.
import { Passage } from '../../harness/saved/index.ts';
import { dedented, EVENT_LINE, indentOf, isBlank, startsExample } from './heads.ts';
import { PAGE_BREAK, unfolded } from './pages.ts';

export interface Stretch {
  content: Passage;
  /** The index of the line after it. */
  end: number;
}

const textAt = (lines: Passage[], at: number): string => lines[at]?.text.trim() ?? '';
const isBreak = ({ text }: Passage): boolean => text === PAGE_BREAK;

/** Goes on over blank lines for as long as the paragraph after them starts as `goesOn` expects. */
function endOfParagraphs(lines: Passage[], start: number, goesOn: (text: string, at: number) => boolean): number {
  let end = start;
  for (let at = start; at < lines.length; at++) {
    const line = lines[at] as Passage;
    if (isBlank(line)) continue;
    if (startsExample(line) || /^\s*(~~~|```|<\/artwork|<\/sourcecode|\]\]>)/.test(line.text)) break;
    if (at > end && !goesOn(line.text.trim(), at)) break;
    end = at + 1;
  }
  return end;
}

function depthOf({ text }: Passage): number {
  const bare = text.replace(/"(?:[^"\\]|\\.)*"?/g, '');
  return bare.replace(/[^{[]/g, '').length - bare.replace(/[^}\]]/g, '').length;
}

export function jsonAt(lines: Passage[], start: number): Stretch {
  let depth = 0;
  let counted = start;
  const isList = textAt(lines, start).startsWith('"');
  const end = endOfParagraphs(lines, start, (text, at) => {
    for (; counted < at; counted++) depth += depthOf(lines[counted] as Passage);
    if (depth <= 0) return /^[}\],]/.test(text) || (isList && /^"[^"]+"\s*:\s*\{/.test(text));
    return /^([{}\],"]|\[(?![A-Za-z])|-?\d+\s*([,\]]|$)|\.\.\.|…)/.test(text);
  });
  const own = lines.slice(start, end).filter((line) => !isBreak(line));
  return {
    content: Passage.join(
      unfolded(own, () => false),
      '\n',
    ),
    end,
  };
}

export function multipartAt(lines: Passage[], start: number): Stretch {
  const indent = indentOf(lines[start] as Passage);
  const end = endOfParagraphs(lines, start, (text) =>
    /^(--[^-\s]|[{}\],"]|\[(?![A-Za-z])|\.\.\.|<|Content-)/i.test(text),
  );
  // A page that ends after the headers of a part hides the blank line there.
  const own = lines.slice(start, end).flatMap((line, at, all) => {
    if (!isBreak(line)) return [dedented(line, indent)];
    return /^content-/i.test(textAt(all, at - 1)) && !/^content-/i.test(textAt(all, at + 1))
      ? [line.replacedBy('')]
      : [];
  });
  return {
    content: Passage.join(
      unfolded(own, ({ text }) => text.startsWith('--')),
      '\n',
    ),
    end,
  };
}

/** A remark in round brackets, such as "(pause)", can stand between events. */
export function eventsAt(lines: Passage[], start: number): Stretch {
  const isField = ({ text }: Passage): boolean => EVENT_LINE.test(text) || /^(:|id:|retry:)/.test(text);
  const end = endOfParagraphs(lines, start, (text) => EVENT_LINE.test(text) || /^(:|\(.*\)$)/.test(text));
  const joined: Passage[][] = [];
  for (let at = start; at < end; at++) {
    const given = lines[at] as Passage;
    const line = given.trim();
    const last = joined.at(-1);
    if (isBreak(given) && !textAt(lines, at + 1).startsWith('event:')) continue;
    // A line that is no field is the rest of the one before, which was too long for the page.
    if (last?.[0]?.text && line.text && !isField(line) && !line.text.startsWith('(')) last.push(line);
    else joined.push([line]);
  }
  return {
    content: Passage.join(
      joined.map((pieces) => Passage.join(pieces, '')),
      '\n',
    ),
    end,
  };
}
