import { beforeEach, expect, test } from 'vitest';
import { problems, requirement, withStatus } from '../suite/judging.ts';
import { checksAbout } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { editingEvents, isOpening, judgeThrough, refusing, substreamsIn } from './fronts.ts';

beforeEach(skipWaits);

const FULL = 'rfc8895/6.4/full-replacement';
/** One fault in opening errors, one in control requests, and one in what control requests cause. */
const server = { faults: ['no-add-as-value', 'reused-id-as-type', 'closes-without-stopped'] };
const BEHIND = ['rfc8895/6.6/missing-add', 'rfc8895/7.6/reused-id', 'rfc8895/6.7.1/stopped'];

const inData = (edit) => editingEvents((event) => (/^event: .*,/.test(event) ? edit(event) : event));
const opening = (applies) => (exchange) => isOpening(exchange) && applies(substreamsIn(exchange.body));
const served = (each) => typeof each?.['resource-id'] === 'string' && !/^unknown/.test(each['resource-id']);

test.for([
  ['is not JSON', inData((event) => event.replace(/^(.*\n)data: \{/, '$1data: {?')), 'rfc8895/5.1/event-format'],
  ['has no event field', inData((event) => event.replace(/^event: .*\n/, '')), 'rfc8895/5.1/event-format'],
  [
    'is mislabelled',
    inData((event) => event.replace(/^event: .*,/, 'event: application/json,')),
    'rfc8895/5.2/data-type',
  ],
  ['has no data ID', inData((event) => event.replace(/,[^,\n]*\n/, '\n')), 'rfc8895/5.2/data-id'],
  ['has a wrong data ID', inData((event) => event.replace(/,[^,\n]*\n/, ',mine\n')), 'rfc8895/5.2/data-id'],
  ['lacks its data member', inData((event) => event.replace('"network-map"', '"other"')), FULL],
  ['lacks its tag', inData((event) => event.replace('"vtag"', '"other"')), FULL],
  ['never comes', inData(() => ''), FULL],
])('a first replacement that %s is one failure, and hides no other', async ([, front, rule]) => {
  const result = await judgeThrough(front, { server, timeout: 1, checks: checksAbout([rule, FULL, ...BEHIND]) });
  expect(withStatus(result, 'fail', 'error').sort(), problems(result).join('\n')).toEqual([rule, ...BEHIND].sort());
});

test.for([
  [
    'for a network map',
    opening((add) =>
      add.some((each) => ['regions', 'uplinks'].includes(each?.['resource-id']) && typeof each.tag !== 'object'),
    ),
    FULL,
    /status 500 when it named "(regions|uplinks)"/,
  ],
  [
    'without an optional member',
    opening((add) => add.some((each) => served(each) && each['incremental-changes'] === undefined)),
    'rfc8895/6.2/opens',
    /served with the optional "incremental-changes"/,
  ],
  [
    'that declines patches',
    opening((add) => add.some((each) => each?.['incremental-changes'] === false)),
    'rfc8895/6.2/opens',
    /with "incremental-changes": false, and a stream without it/,
  ],
  [
    'for one resource twice',
    opening((add) => add.every(served) && new Set(add.map((each) => each['resource-id'])).size < add.length),
    'rfc8895/6.2/opens',
    /under two IDs/,
  ],
  [
    'with punctuation in an ID',
    (exchange) => isOpening(exchange) && /"Aa-:@/.test(exchange.body),
    'rfc8895/5.2/data-id',
    /with the substream ID "Aa-:@/,
  ],
])('a refused request %s is named, and the other checks go on', async ([, applies, rule, words]) => {
  const result = await judgeThrough(refusing(applies, 500), { server, checks: checksAbout([rule, ...BEHIND]) });
  expect(requirement(result, rule).findings[0]?.message).toMatch(words);
  const failed = withStatus(result, 'fail', 'error').filter((id) => id !== 'rfc8895/6.6/status');
  expect(failed.sort(), problems(result).join('\n')).toEqual([rule, ...BEHIND].sort());
});

test('an invented code fails a rule of RFC 8895 where no other is chosen, and its details are still judged', async () => {
  const front = (exchange) => {
    if (!isOpening(exchange) || substreamsIn(exchange.body).length > 0) return exchange.pass();
    exchange.response
      .writeHead(400, { 'content-type': 'application/alto-error+json' })
      .end('{"meta":{"code":"E_EMPTY"}}');
  };
  const only = ['rfc8895/6.6/missing-add', 'rfc8895/6.6/missing-add-field'];
  expect(withStatus(await judgeThrough(front, { only }), 'fail')).toEqual(only);
});

test('a bad prefix in every answer does not keep the rest of a copy from being compared', async () => {
  const spoil = (text) => text.replace('"ipv4":["', '"ipv4":["not a prefix","');
  const front = (exchange) => {
    if (isOpening(exchange))
      return editingEvents((event) => spoil(event).replace('"network-map":{', '$&"extra":{},'))(exchange);
    exchange.pass(async (answer, response) => {
      const { 'content-length': _, ...headers } = answer.headers;
      response.writeHead(answer.statusCode, headers).end(spoil(Buffer.concat(await answer.toArray()).toString()));
    });
  };
  const result = await judgeThrough(front, { only: [FULL], timeout: 1 });
  expect(requirement(result, FULL).findings.map(({ path }) => path)).toContain('/network-map/extra');
});
