import { describe, expect, test } from 'vitest';
import {
  costs,
  event,
  har,
  json,
  judge,
  map,
  OPENING,
  post,
  ROUTING,
  response,
  rulesIn,
  TEXT_COST,
  TYPE,
  textAt,
} from './samples.ts';

const NUMBER = 'rfc7285/6.1.2.1/numbers';

const PAGE_BREAK = [
  '',
  '',
  'Author            Expires 1 May 2030            [Page 3]',
  '\f',
  'Internet-Draft        Towns        October 2029',
  '',
  '',
];
const indented = (text) => text.replaceAll('\r', '').replace(/^(?=.)/gm, '   ');
const draft = (...blocks) => ['Internet-Draft\n\n1.  Examples', ...blocks.map(indented)].join('\n\n   Some prose.\n\n');

const FORMS = {
  body: (body) => json(body),
  http: (body) => response(TYPE.costs, body),
  'event stream': (body) => OPENING + event(`${TYPE.costs},c`, body),
  har: (body) => har([TYPE.costs, { text: json(body) }]),
  draft: (body) => draft(response(TYPE.costs, body)),
};

const utf16 = (text) => Buffer.from(text, 'utf16le');
const crlf = (text) => text.replace(/\r?\n/g, '\r\n');

const SAVINGS = {
  'as it is': (text) => Buffer.from(text),
  'with a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  'by PowerShell': (text) => utf16(`\uFEFF${crlf(text)}`),
  'as big-endian UTF-16': (text) => utf16(`\uFEFF${text}`).swap16(),
  'as UTF-16 with no mark': utf16,
  'with CRLF': (text) => Buffer.from(crlf(text)),
  'with LF': (text) => Buffer.from(text.replaceAll('\r', '')),
  'with no last line end': (text) => Buffer.from(text.trimEnd()),
};

describe.for(Object.keys(FORMS))('the form "%s"', (form) => {
  test.for(Object.keys(SAVINGS))('saved %s gives the same finding in the same place', async (saving) => {
    const text = FORMS[form](TEXT_COST);
    const validation = await judge([SAVINGS[saving](text)]);
    expect(validation.files).toEqual([{ name: 'a', form }]);
    expect(rulesIn(validation)).toEqual([`a ${NUMBER}`]);
    expect(textAt(text, validation.findings[0])).toMatch(/^\\?"rest\\?": \\?"five/);
    const clean = await judge([SAVINGS[saving](FORMS[form](costs()))]);
    expect([clean.findings, clean.gate.exitCode]).toEqual([[], 0]);
  });

  test.for([
    ['indented', (text) => `\n${indented(text)}`],
    ['in a fence of Markdown', (text) => `~~~text\n${text}\n~~~\n`.replaceAll('~', '`')],
  ])('reads the same when it is %s', async ([, pasted]) => {
    const text = pasted(FORMS[form](TEXT_COST));
    const validation = await judge([text]);
    expect(rulesIn(validation)).toEqual([`a ${NUMBER}`]);
    expect(textAt(text, validation.findings[0])).toMatch(/^\\?"rest\\?": \\?"five/);
  });
});

describe('HTTP messages', () => {
  test('are found where curl has put one right after another, past a 100 and a redirect', async () => {
    const text = [
      'HTTP/1.1 100 Continue\r\n\r\n',
      'HTTP/2 307 \r\nlocation: /there\r\n\r\n',
      response(TYPE.map, JSON.stringify(map())).trimEnd(),
      response(TYPE.costs, JSON.stringify(costs({ oslo: { rome: 1 } }))),
    ].join('');
    expect(rulesIn(await judge([text]))).toEqual(['a rfc7285/11.2.3.6/known-pids']);
  });

  test('can have their chunks kept', async () => {
    const body = JSON.stringify(TEXT_COST);
    const chunks = [body.slice(0, 30), body.slice(30), ''].map((part) => `${part.length.toString(16)}\r\n${part}\r\n`);
    const head = `HTTP/1.1 200 OK\r\nContent-Type: ${TYPE.costs}\r\nTransfer-Encoding: chunked\r\n\r\n`;
    expect(rulesIn(await judge([head + chunks.join('')]))).toEqual([`a ${NUMBER}`]);
  });

  test('have a wrong media type reported at its header, and the body judged all the same', async () => {
    const text = response('application/json', TEXT_COST);
    const { findings } = await judge([text]);
    expect(findings.map((finding) => textAt(text, finding))).toEqual([
      'Content-Type: application/json',
      '"rest": "five"',
    ]);
  });

  test('keep a byte-order mark that stands after the headers as a fault of the server', async () => {
    const { findings } = await judge([response(TYPE.costs, `\uFEFF${json(costs())}`)]);
    expect(findings.map(({ message }) => message)).toEqual([expect.stringMatching(/byte.order mark/)]);
  });

  test('are refused while their body is compressed', async () => {
    const text = `HTTP/1.1 200 OK\r\nContent-Type: ${TYPE.costs}\r\nContent-Encoding: gzip\r\n\r\n\u001f\u008b\u0008`;
    await expect(judge([Buffer.from(text, 'latin1')])).rejects.toThrow('a:1: the body is still coded with gzip');
  });
});

describe('a HAR file', () => {
  test('can hold a body in base64, and other traffic', async () => {
    const coded = { text: Buffer.from(json(TEXT_COST)).toString('base64'), encoding: 'base64' };
    const validation = await judge([har(['text/html', { text: '<p>Hello' }], [TYPE.costs, coded])]);
    expect([rulesIn(validation), validation.notes]).toEqual([[`a ${NUMBER}`], []]);
  });

  test('gives no verdict if its tool dropped the bodies', async () => {
    const validation = await judge([har([TYPE.costs, { size: 100 }])]);
    expect([validation.findings, validation.gate.exitCode]).toEqual([[], 3]);
  });

  test('is refused if it was cut short', async () => {
    await expect(judge([FORMS.har(costs()).slice(0, -20)])).rejects.toThrow('a starts like a HAR file');
  });
});

describe('a draft', () => {
  test('can have a page end after any line of an example', async () => {
    const lines = FORMS.draft(TEXT_COST).split('\n');
    for (let at = lines.findIndex((line) => line.includes('HTTP/')) + 1; at < lines.length; at++) {
      const text = lines.toSpliced(at, 0, ...PAGE_BREAK).join('\n');
      const { findings } = await judge([text]);
      expect(
        findings.map((finding) => textAt(text, finding)),
        `line ${at}`,
      ).toEqual(['"rest": "five"']);
    }
  });

  test('has its examples judged apart, but an answer with its request', async () => {
    const request = post('/filter', TYPE.filter, { 'cost-type': ROUTING, constraints: ['le 1'] });
    const text = draft(response(TYPE.map, map()), request, response(TYPE.costs, costs({ oslo: { rome: 2 } })));
    expect(rulesIn(await judge([text]))).toEqual(['a rfc7285/11.3.2.6/constraints']);
  });

  test('has text that is left out noted, and the rest judged', async () => {
    const text = draft(
      response(TYPE.costs, '{\n "meta": { ... },\n "cost-map": { "no PID": { "oslo": 1 },\n ...\n }\n}'),
    );
    const validation = await judge([text]);
    expect(rulesIn(validation)).toEqual(['a rfc7285/10.1/pid-name']);
    expect(validation.notes.map((note) => [textAt(text, note), note.text])).toEqual([
      ['... },', 'Text is left out here. The rest is judged.'],
    ]);
  });

  test('with no examples gives no verdict', async () => {
    expect((await judge([draft()])).gate.exitCode).toBe(3);
  });
});

test('each slip of syntax has its place, and hides no other fault', async () => {
  const text = json(TEXT_COST).replace('"oslo": 1,', '"oslo": 1').replace('"five"', '"five",');
  const { findings } = await judge([text]);
  expect(findings.map((finding) => [finding.requirement, textAt(text, finding)]).sort()).toEqual(
    [
      [NUMBER, '"rest": "five",'],
      ['rfc7285/8.2/json', '"rest": "five",'],
      ['rfc7285/8.2/json', ','],
    ].sort(),
  );
});

test('an event in which a recording ends is noted, and is no fault', async () => {
  const validation = await judge([FORMS['event stream'](costs()).slice(0, -30)]);
  expect(validation.findings).toEqual([]);
  expect(validation.notes).toMatchObject([{ line: 6, text: expect.stringContaining('ends inside this event') }]);
});

test('NaN is one fault, of syntax', async () => {
  const text = json(TEXT_COST).replace('"oslo": 1,', '"oslo": NaN,');
  expect((await judge([text])).findings.map((finding) => [finding.requirement, textAt(text, finding)])).toEqual([
    ['rfc7285/8.2/json', 'NaN,'],
    [NUMBER, '"rest": "five"'],
  ]);
});

describe('a multipart body', () => {
  const vtag = { 'resource-id': 'vectors.costs', tag: 'v1' };
  const part = (id, type, body) =>
    `--b\r\nContent-ID: <${id}@alto.example>\r\nContent-Type: ${type}\r\n\r\n${json(body)}\r\n`;
  const vectors = (elements) =>
    [
      part(
        'costs',
        TYPE.costs,
        costs({ oslo: { rest: ['link'] } }, { vtag, 'cost-type': { 'cost-metric': 'ane-path', 'cost-mode': 'array' } }),
      ),
      part('elements', 'application/alto-propmap+json', {
        meta: { 'dependent-vtags': [vtag] },
        'property-map': elements,
      }),
      '--b--\r\n',
    ].join('');

  test.for(Object.keys(SAVINGS))('saved %s has a finding placed in its part', async (saving) => {
    const text = vectors({ '.ane:link': { 'max-reservable-bandwidth': -1 } });
    const { files, findings } = await judge([SAVINGS[saving](text)]);
    expect(files[0].form).toBe('multipart');
    expect(findings.map((finding) => textAt(text, finding))).toEqual(['"max-reservable-bandwidth": -1']);
    expect((await judge([SAVINGS[saving](vectors({ '.ane:link': {} }))])).findings).toEqual([]);
  });

  test('has its line ends judged only where the file has kept those that were sent', async () => {
    const body = vectors({ '.ane:link': {} }).replaceAll('\r', '');
    const text = response(`multipart/related; boundary=b; type="${TYPE.costs}"`, body);
    expect(rulesIn(await judge([text]))).toEqual(['a rfc9275/7.2.6/framing']);
    expect(rulesIn(await judge([text.replaceAll('\r', '')]))).toEqual([]);
  });
});
