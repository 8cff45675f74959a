// Takes the layout of an RFC or an Internet-Draft out of its text.
import { Passage } from '../../harness/saved/index.ts';
import { isBlank } from './heads.ts';

const FOOTER = /^\S.*\[Page \d+\]\s*$/;
const PAGE_HEADER = /^\f?(RFC \d+|Internet-Draft)\s{2,}.*\d{4}\s*$/i;

/** Stands where a page ended. Whether a blank line stood there too, the text does not show. */
export const PAGE_BREAK = '\f';

/** Its lines, with one marker in place of each footer, header and the blank lines around them. */
export function linesAcrossPages(file: Passage): Passage[] {
  const lines: Passage[] = [];
  for (const line of file.lines()) {
    const isLayout = line.text.length < 200 && (FOOTER.test(line.text) || PAGE_HEADER.test(line.text));
    if (isLayout || line.text === PAGE_BREAK) {
      while (lines.length > 0 && isBlank(lines.at(-1) as Passage)) lines.pop();
      lines.push(line.replacedBy(PAGE_BREAK));
    } else if (!isBlank(line) || lines.at(-1)?.text !== PAGE_BREAK) lines.push(line);
  }
  return lines;
}

/** An odd number of quotes leaves a string open. */
export function opensString({ text }: Passage): boolean {
  return (text.replace(/\\./g, '').split('"').length - 1) % 2 === 1;
}

/** What is left of a folded string: text up to the closing quote, and then the end of a value. */
const REST_OF_STRING = /^[^"]*("\s*([,\]}].*)?)?$/;

/** Joins the lines that were folded to fit the page: inside a string, or after a backslash as in RFC 8792. */
export function unfolded(lines: Passage[], isOwnLine: (line: Passage) => boolean): Passage[] {
  const joined: Passage[][] = [];
  let inString = false;
  for (const line of lines) {
    const pieces = joined.at(-1) ?? [];
    const last = pieces.at(-1);
    const rest = line.trim();
    const isMarked = last?.text.endsWith('\\');
    const goesOn = isMarked || (inString && REST_OF_STRING.test(rest.text) && !/^[\]}]/.test(rest.text));
    if (last && goesOn && !isBlank(line) && !isOwnLine(line)) {
      pieces[pieces.length - 1] = last.slice(0, last.text.trimEnd().length - Number(isMarked));
      pieces.push(rest.slice(Number(isMarked && rest.text.startsWith('\\'))));
      inString = inString !== opensString(rest);
    } else {
      joined.push([line]);
      inString = opensString(line);
    }
  }
  return joined.map((pieces) => Passage.join(pieces, ''));
}
