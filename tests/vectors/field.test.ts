// What a public server of path vectors was seen to do.
import { beforeEach, expect, test } from 'vitest';
import { requirement } from '../suite/judging.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { failedOnVectors, judgeField } from './field-server.ts';

beforeEach(skipWaits);

const INVALID = 'rfc9275/7.2.6/invalid-requests';
const FAULTS = [
  ['bare addresses', 'rfc7285/10.4.1/typed-address', /is not a typed address/],
  ['needs sources', 'rfc7285/11.5.1.3/client-address', /no "srcs".*500/],
  ['port in Content-ID', 'rfc9275/6.6/content-id', /has a port after its domain/],
  ['underscores', 'rfc9275/7.2.3/refuses-unannounced', /"max_reservable_bandwidth".*was served/],
  ['crashes', INVALID, /got status 500/],
  ['serves constraints', INVALID, /a constraint on the path vector was served/],
];
const BOTH_PARTS = ['6.5.1/vectors', '7.2.6/vtag', '7.2.6/names-vector-tag', '7.2.6/each-element', '7.2.6/framing'];

const messagesOf = (result, id) => requirement(result, id).findings.map(({ message }) => message);
const unpassed = (result, ids) => ids.filter((id) => requirement(result, `rfc9275/${id}`).status !== 'pass');

test('its lawful habits fail nothing', async () => {
  const result = await judgeField();
  expect([failedOnVectors(result), result.incomplete]).toEqual([[], []]);
  expect(unpassed(result, [...BOTH_PARTS, '6.4.1/bandwidth', '7.2.6/content-type', '7.2.6/start'])).toEqual([]);
});

test.for(FAULTS)('the fault "%s" gives one finding, under %s', async ([fault, rule, words]) => {
  const result = await judgeField([fault]);
  expect(failedOnVectors(result)).toEqual([rule]);
  expect(messagesOf(result, rule)).toEqual([expect.stringMatching(words)]);
});

test('an answer to an invalid request is known as one when its parts are encoded', async () => {
  const result = await judgeField(['serves constraints', 'base64']);
  expect(messagesOf(result, INVALID)).toEqual([expect.stringContaining('a constraint on the path vector was served')]);
});

test('one run shows all its faults, and still judges both parts', async () => {
  const result = await judgeField(FAULTS.map(([fault]) => fault));
  expect(failedOnVectors(result)).toEqual([...new Set(FAULTS.map(([, rule]) => rule))]);
  for (const [, rule, words] of FAULTS) expect(messagesOf(result, rule)).toContainEqual(expect.stringMatching(words));
  const crashes = requirement(result, INVALID).findings.filter(({ message }) => message.includes('500'));
  expect(crashes.map(({ count }) => count > 3)).toEqual([true]);
  expect(requirement(result, 'rfc9275/7.2.3/asked-properties').notes).toEqual([
    expect.stringContaining('No element had a value for any announced property'),
  ]);
  expect(requirement(result, 'rfc9275/6.4.1/bandwidth').status).toBe('untested');
  expect(unpassed(result, BOTH_PARTS)).toEqual([]);
});
