// What stands between us and a stream fails no rule, and a misshapen event hides no other fault.
import { beforeEach, expect, test } from 'vitest';
import { problems, requirement, withStatus } from '../suite/judging.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { editingEvents, isControl, isOpening, judgeThrough } from './fronts.ts';

beforeEach(skipWaits);

const CONTROL = ['rfc8895/7.5/add', 'rfc8895/7.5/remove', 'rfc8895/7.6/reused-id', 'rfc8895/7.6/status'];

test.for([500, 502])('a short spell of %s on control requests fails nothing', async (status) => {
  let seen = 0;
  const front = (exchange) =>
    isControl(exchange) && [9, 10].includes(++seen) ? exchange.response.writeHead(status).end() : exchange.pass();
  const result = await judgeThrough(front, { only: CONTROL });
  expect(seen).toBeGreaterThan(10);
  expect(withStatus(result, 'pass').sort()).toEqual(CONTROL);
});

test('a 500 that the same control request gets again fails', async () => {
  const front = (exchange) =>
    exchange.body.includes('4711') ? exchange.response.writeHead(500).end() : exchange.pass();
  const result = await judgeThrough(front, { only: ['rfc8895/7.6/status'] });
  expect(withStatus(result, 'fail')).toEqual(['rfc8895/7.6/status']);
});

test('a 413 with an ALTO error in it is a limit', async () => {
  const front = ({ body, response, pass }) =>
    body.length > 150
      ? response.writeHead(413, { 'content-type': 'application/alto-error+json' }).end('{"meta":{"code":"E_SYNTAX"}}')
      : pass();
  const result = await judgeThrough(front, { only: ['rfc8895/6.6'] });
  expect(problems(result)).toEqual([]);
  expect(JSON.stringify(result.requirements)).toContain('too large (413)');
});

test.for([
  [['rfc8895/6.6/status'], 'fail'],
  [['rfc8895/6.6/status', 'rfc7285/8.5.1'], 'untested'],
])('an error in the wrong media type is no pass under %s', async ([only, status]) => {
  const relabel = (answer, response) =>
    answer.pipe(
      response.writeHead(answer.statusCode, {
        ...answer.headers,
        ...(answer.statusCode === 400 && { 'content-type': 'application/json' }),
      }),
    );
  const result = await judgeThrough((exchange) => exchange.pass(isOpening(exchange) ? relabel : undefined), { only });
  expect(requirement(result, only[0]).status).toBe(status);
});

test.for([
  ['a misspelt "control-uri"', 'rfc8895/5.3/control-first', (event) => event.replace('"control-uri"', '"control_uri"')],
  [
    'data that is encoded twice',
    'rfc8895/5.1/event-format',
    (event) =>
      event.replace(/^data: ?(.*)\n\n/ms, (_, data) => `data: ${JSON.stringify(data.replace(/\ndata: ?/g, ''))}\n\n`),
  ],
])('%s hides no fault of stream control', async ([, id, edit]) => {
  const only = [id, 'rfc8895/7.6/closed-404'];
  const fault = ({ response, pass }) =>
    pass((answer) =>
      answer.pipe(response.writeHead(answer.statusCode === 404 ? 410 : answer.statusCode, answer.headers)),
    );
  const result = await judgeThrough((exchange) => (isControl(exchange) ? fault : editingEvents(edit))(exchange), {
    only,
  });
  expect(withStatus(result, 'fail')).toEqual(only);
});

test('a limit on connections that our streams fill is named, and we go on with fewer', async () => {
  let open = 0;
  const front = (exchange) => {
    if (open >= 2) return exchange.response.writeHead(503).end();
    if (isOpening(exchange)) {
      open++;
      exchange.response.once('close', () => open--);
    }
    exchange.pass();
  };
  const result = await judgeThrough(front, { only: ['rfc8895/7.5/add', 'rfc8895/7.5/remove'], timeout: 0.5 });
  expect([withStatus(result, 'pass').length, result.incomplete]).toEqual([2, []]);
});
