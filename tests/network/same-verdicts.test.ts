import { expect, test } from 'vitest';
import { judgeReference, withStatus } from '../suite/judging.ts';
import { checksAbout } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';

const CLOSES = 'rfc8895/6.6/closes-connection';
const ON_HTTP = [
  CLOSES,
  'rfc7285/8.3/http',
  'rfc7285/8.5.2/syntax',
  'rfc7285/11.2.2/complete',
  'rfc8895/7.6/closes-when-empty',
];

test('over HTTP/2 every rule gets the verdict that it gets over HTTP/1.1', async () => {
  skipWaits();
  const server = { faults: ['map-with-gap', 'false-gzip', 'bare-errors'], digest: { user: 'ada', password: 'sesame' } };
  const run = (http2: boolean) =>
    judgeReference(server, { checks: checksAbout(ON_HTTP), http2, driven: true, user: 'ada:sesame' });
  const verdicts = ({ requirements }) => Object.fromEntries(requirements.map(({ id, status }) => [id, status]));
  const [one, two] = [await run(false), await run(true)];
  expect([one.httpVersion, two.httpVersion]).toEqual(['1.1', '2']);
  expect(withStatus(two, 'pass')).toContain(CLOSES);
  expect(verdicts(two)).toEqual(verdicts(one));
});
