import { randomBytes, randomInt, randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { varyingBits } from '../../suites/rfc8895/checks/control/entropy.ts';
import { judgeReference, withStatus } from '../suite/judging.ts';

/** The bits in each of many series of 16 URIs, which are issued 1 to 40 ms apart. */
function bitsOf(token) {
  return Array.from({ length: 100 }, () => {
    let ns = 1_700_000_000_000_000_000n + BigInt(randomInt(2 ** 47));
    const first = randomInt(10_000);
    const uris = Array.from({ length: 16 }, (_, at) => {
      ns += BigInt(randomInt(1e6, 4e7));
      return `http://alto.example/control/${token({ ns, ms: ns / 1_000_000n, count: first + 3 * at })}`;
    });
    return varyingBits(uris);
  });
}

test.for([
  ['milliseconds and a counter', ({ ms, count }) => `${ms}-${count}`],
  ['nanoseconds and a counter', ({ ns, count }) => `${ns}_${count}`],
  ['both in one word', ({ ns, count }) => ns.toString(16) + count.toString(16).padStart(8, '0')],
  ['both in base 36', ({ ms, count }) => `${count.toString(36)}.${ms.toString(36)}`],
])('%s are easy to guess', ([, token]) => {
  expect(Math.max(...bitsOf(token))).toBeLessThan(32);
});

test.for([
  ['a UUID', () => randomUUID()],
  ['base64url', () => randomBytes(9).toString('base64url')],
  ['ten hex digits', () => randomBytes(5).toString('hex')],
  ['a decimal number', () => randomInt(2 ** 47)],
  ['a clock before random bytes', ({ ms }) => ms.toString(16) + randomBytes(10).toString('hex')],
  ['a counter beside random bytes', ({ count }) => `${count}-${randomBytes(6).toString('hex')}`],
])('%s is hard to guess', ([, token]) => {
  expect(Math.min(...bitsOf(token))).toBeGreaterThanOrEqual(32);
});

test('recycled URIs are found when no other rule is chosen', async () => {
  const only = ['rfc8895/7.1/uri-not-reused'];
  expect(withStatus(await judgeReference({ faults: ['control-uri-recycled'] }, { only }), 'fail')).toEqual(only);
});
