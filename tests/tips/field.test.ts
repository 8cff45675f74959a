import { beforeEach, expect, test } from 'vitest';
import { allChecks } from '../../suites/index.ts';
import { listening, requirement, withStatus } from '../suite/judging.ts';
import { judgeWith } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fieldServer } from './field-server.ts';

beforeEach(skipWaits);

const TIPS_CHECKS = allChecks.filter(({ rule }) => rule.startsWith('rfc9569'));

const judgeField = (quirks) =>
  listening(fieldServer(quirks), (origin) =>
    judgeWith(TIPS_CHECKS, `${origin}/directory`, { seed: 1, fuzzRuns: 4, trigger: `${origin}/trigger` }),
  );

const FAILURES = {
  'rfc7285/8.5.2/code': /"E_PARSE"/,
  'rfc9569/5.3/uses': /no "uses"/,
  'rfc9569/6.2/view-uri': /no scheme and host/,
  'rfc9569/6.2/error-status': /got status 500/,
  'rfc9569/6.2/invalid-id': /"hidden".* was served/,
  'rfc9569/6.2/invalid-tag': /was served/,
  'rfc9569/6.2/stream-support': /no update stream/,
  'rfc9569/7.1/accept': /gets status 406 .* is served with \*\/\*/,
  'rfc9569/7.2/long-poll': /got status 404/,
  'rfc9569/7.2/error-body': /no ALTO error/,
  'rfc9569/7.2/gone': /got status 404/,
  'rfc9569/7.2/too-early': /got status 404/,
  'rfc9569/7.4/next-edge': /status 404, while the view went on serving its edges/,
};

test('each fault of a server in the field gets one finding, and what lies beneath is tested', async () => {
  const result = await judgeField();
  expect(withStatus(result, 'fail', 'error').sort()).toEqual(Object.keys(FAILURES).sort());
  for (const [id, message] of Object.entries(FAILURES))
    expect(requirement(result, id).findings, id).toMatchObject([{ message: expect.stringMatching(message) }]);
  expect(requirement(result, 'rfc9569/7.1/accept').findings[0].count).toBe(1);
  expect(withStatus(result, 'pass')).toEqual(
    expect.arrayContaining([
      'rfc9569/3.1/path-independent',
      'rfc9569/3.1/latest-version',
      'rfc9569/3.1/copy-current',
      'rfc9569/3.2/continuity',
      'rfc9569/3.2/feasibility',
      'rfc9569/3.2/right-shift',
      'rfc9569/6.2/latest-snapshot',
      'rfc9569/6.2/edge-for-tag',
      'rfc9569/7.2/edge-type',
    ]),
  );
  expect(requirement(result, 'rfc9569/7.4.2/snapshot-without-tag').reason).toContain('rfc9569/7.4/next-edge');
  expect(requirement(result, 'rfc9569/7.2/poll-answered').status).toBe('untested');
  expect(result.incomplete).toEqual([]);
});

test('a wrong step is found beneath all those faults', async () => {
  const { findings } = requirement(await judgeField({ wrongStep: true }), 'rfc9569/3.1/path-independent');
  expect(findings[0].path).toContain('/network-map/moving');
  // The snapshot is right, so its value is the expected one.
  const [, version] = /^version (\d+) .* step.* held against snapshot 0→\1:/.exec(findings[0].message);
  expect(findings[0].expected).toContain(`10.${version}.0.0/16`);
});

test('a view that gives no summary is not taken for closed once its window has moved', async () => {
  const result = await judgeField({ ownViews: true });
  expect(requirement(result, 'rfc9569/3.1/copy-current').status).toBe('pass');
  expect(JSON.stringify(result)).not.toContain('kept closing');
});
