import fc from 'fast-check';
import { expect, test } from 'vitest';
import { boundaryIn, MAX_PART_HEAD_BYTES, MAX_PARTS, splitMultipart } from '../../harness/http/multipart.ts';
import { OverLimit } from '../../harness/verdicts/outcomes.ts';

const seeded = { seed: 1, numRuns: 500 };
const split = (text, boundary) => splitMultipart(Buffer.from(text, 'latin1'), boundary, 'paths');
const plain = ({ parts }) => parts.map(({ headers, body }) => ({ headers, body: body.toString('latin1') }));

const ENCODINGS = {
  binary: (text) => text,
  BASE64: (text) => Buffer.from(text, 'latin1').toString('base64').replace(/.{8}/g, '$&\r\n'),
  'quoted-printable': (text) =>
    [...text]
      .map((mark) => (/\w/.test(mark) ? mark : `=${Buffer.from(mark, 'latin1').toString('hex').toUpperCase()}`))
      .join('=\r\n'),
};

/** Text that comes as near to a delimiter as it can. */
function textAround(boundary) {
  const pieces = ['{}', '\r\n', '\n', '\r', ' ', '--', 'é', 'a: b', `x--${boundary}`, `\r\n--${boundary}x`, '\r\n-'];
  const isDelimiter = (line) => [`--${boundary}`, `--${boundary}--`].includes(line.trimEnd());
  return fc
    .array(fc.constantFrom(...pieces), { maxLength: 6 })
    .map((chosen) => chosen.join(''))
    .filter((text) => !text.split('\n').some(isDelimiter));
}

const header = fc.tuple(fc.constantFrom('Content-ID', 'content-type', 'X-Note'), fc.constantFrom('<a@b>', 'a/b; c=d'));

const messages = fc.constantFrom('b', '-', 'b--', 'Part 1', "'()+_,-./:=?", '9'.repeat(70)).chain((boundary) => {
  const text = textAround(boundary);
  const part = fc.record({
    headers: fc.array(header, { maxLength: 3 }),
    body: text,
    folded: fc.boolean(),
    encoding: fc.constantFrom(undefined, ...Object.keys(ENCODINGS)),
  });
  return fc.record({
    boundary: fc.constant(boundary),
    parts: fc.array(part, { minLength: 1, maxLength: 3 }),
    preamble: fc.option(text),
    epilogue: fc.option(fc.oneof(text, fc.constant(`--${boundary}\r\n\r\nlate`))),
  });
});

const headersOf = ({ headers, encoding }) =>
  encoding ? [...headers, ['Content-Transfer-Encoding', encoding]] : headers;
const meaningOf = ({ parts }) => parts.map((part) => ({ headers: headersOf(part), body: part.body }));

/** The model: a writer that follows the grammar of RFC 2046, unless told otherwise. */
function write({ boundary, parts, preamble, epilogue }, { end = '\r\n', padding = '', closing = '--' } = {}) {
  const lines = parts.flatMap((part) => [
    `--${boundary}${padding}`,
    ...headersOf(part)
      .map(([name, value]) => `${name}: ${value}`)
      .map((line) => (part.folded ? line.replaceAll(' ', `${end} `) : line)),
    '',
    ENCODINGS[part.encoding ?? 'binary'](part.body),
  ]);
  return [preamble, ...lines, `--${boundary}${closing}`, epilogue].filter((line) => line !== null).join(end);
}

test('a lawful body gives the parts that it was made of, and nothing irregular', () => {
  fc.assert(
    fc.property(messages, (message) => {
      const read = split(write(message), message.boundary);
      expect([plain(read), [...read.irregularities]]).toEqual([meaningOf(message), []]);
    }),
    seeded,
  );
});

test.for([
  ['bare line feed', { end: '\n' }],
  ['padding', { padding: ' \t' }],
  ['not closed', { closing: '' }],
])('with the one breach "%s", the parts are the same', ([breach, style]) => {
  // A CR at the end of a part would make a CRLF of the LF after it.
  const unambiguous = messages.filter(({ parts }) => !parts.some(({ body }) => body.endsWith('\r')));
  fc.assert(
    fc.property(unambiguous, (message) => {
      const read = split(write({ ...message, epilogue: null }, style), message.boundary);
      expect([plain(read), [...read.irregularities]]).toEqual([meaningOf(message), [breach]]);
    }),
    { ...seeded, numRuns: 200 },
  );
});

test('a body that is cut before its last delimiter is never taken as closed', () => {
  fc.assert(
    fc.property(messages, fc.nat(), (message, cut) => {
      const text = write({ ...message, boundary: 'cut', epilogue: null });
      expect(split(text.slice(0, cut % text.length), 'cut').irregularities).toContain('not closed');
    }),
    seeded,
  );
});

test('content that follows its headers with no empty line is still read', () => {
  const read = split('--b\r\nContent-ID: <a@b>\r\n{"a": 1}\r\n--b--', 'b');
  expect(plain(read)).toEqual([{ headers: [['Content-ID', '<a@b>']], body: '{"a": 1}' }]);
  expect([...read.irregularities]).toEqual(['no empty line']);
});

test.for([
  ['Content-Type', 'a/b (plain (nested) \\) text); c="(d)"', 'a/b ; c="(d)"'],
  ['content-id', '(first) <a(b)@c> (say "root)', '<a(b)@c>'],
  ['Content-Transfer-Encoding', '8bit (as is)', '8bit'],
  ['Content-Type', 'a/b (endless', 'a/b (endless'],
  ['X-Note', 'free (text)', 'free (text)'],
])('%s: %s reads as %s', ([name, written, read]) => {
  expect(split(`--b\r\n${name}: ${written}\r\n\r\n{}\r\n--b--`, 'b').parts[0].headers).toEqual([[name, read]]);
});

test('the boundary of a body that comes without one is found behind a preamble', () => {
  expect(boundaryIn(Buffer.from('--- notes ---\n\n--Part 1\nContent-ID: <a@b>\n\n{}\n--Part 1--'))).toBe('Part 1');
  expect(boundaryIn(Buffer.from('{}'))).toBeUndefined();
});

test('parts and their headers are read up to our limits, and no further', () => {
  const ofParts = (count) => `${'--b\r\n\r\n{}\r\n'.repeat(count)}--b--`;
  const ofHead = (bytes) => `--b\r\nA: ${'x'.repeat(bytes - 'A: \r\n\r\n'.length)}\r\n\r\n{}\r\n--b--`;
  expect(split(ofParts(MAX_PARTS), 'b').parts).toHaveLength(MAX_PARTS);
  expect(() => split(ofParts(MAX_PARTS + 1), 'b')).toThrow(OverLimit);
  expect(plain(split(ofHead(MAX_PART_HEAD_BYTES), 'b'))).toMatchObject([{ body: '{}' }]);
  expect(() => split(ofHead(MAX_PART_HEAD_BYTES + 1), 'b')).toThrow(OverLimit);
});
