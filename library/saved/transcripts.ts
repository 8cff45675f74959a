// What a terminal shows of curl: its remarks with -v, its progress meter, and the prompts of the shell.
import { Passage } from '../../harness/saved/index.ts';
import { isStartLine } from './heads.ts';

const OPENING = /^(\* +\w|[$%] +curl\b|PS [^>]*> *curl\b|% Total +% Received|> [A-Z]+ \S+ HTTP\/\d|< HTTP\/\d)/;

/**
 * curl writes its remarks between the blocks of a body, and so also in the middle of a line. One with no quote up to
 * the end of the line cannot be inside a string of JSON.
 */
const NOISE = new RegExp(
  [
    /^\* .*\r?\n/,
    /\* +\w[^"\r\n]{0,200}\r?\n/,
    /[{}] \[\d+ bytes data\]\r?\n/,
    /\r[ \d][ \d]\d(?: +[\d.]+[kMGT]?){7}(?: +[\d:-]+){3} +[\d.]+[kMGT]?(?:\r?\n)?/,
    /^ *(?:% Total +% Received|Dload +Upload).*\r?\n/,
    /(?<=^|[}\]])(?:[$%]|PS [^>"\r\n]{0,200}>)(?: +curl\b.*| *)$/,
    /^curl: \(\d+\) .*\r?\n/,
    /^[<>](?: |$)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gm',
);

function without(file: Passage, pattern: RegExp): Passage {
  const pieces: Passage[] = [];
  let done = 0;
  for (const { index, 0: match } of file.text.matchAll(pattern)) {
    pieces.push(file.slice(done, index));
    done = index + match.length;
    // The body before a request may have no line end of its own.
    if (match === '> ' && isStartLine(file.slice(done, file.text.indexOf('\n', done))))
      pieces.push(file.slice(done, done).replacedBy('\r\n'));
  }
  return Passage.join([...pieces, file.slice(done)], '');
}

export const startsTranscript = ({ text }: Passage): boolean => OPENING.test(text);

/** Only the HTTP messages. With both -v and -i, the head of each response is there twice. */
export function messagesOfTranscript(file: Passage): Passage {
  const hasPlainHeads = /^HTTP\/\d/m.test(file.text);
  return without(hasPlainHeads ? without(file, /^<(?: .*)?\r?\n/gm) : file, NOISE);
}
