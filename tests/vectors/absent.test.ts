import { expect, test } from 'vitest';
import { allChecks } from '../../suites/index.ts';
import { judgeReference } from '../suite/judging.ts';
import { fullMapsAnd } from '../support/small-reference.ts';

test('a server without path vectors has no rule of RFC 9275 to keep, and gets no request for one', async () => {
  const checks = allChecks.filter(({ rule }) => rule.startsWith('rfc9275/'));
  const server = fullMapsAnd('cost-filter', 'endpoint-costs');
  const result = await judgeReference(server, { checks, driven: true, fuzzRuns: 10 });
  const applying = result.requirements.filter(
    ({ id, status, testable }) => testable && id.startsWith('rfc9275/') && status !== 'not-applicable',
  );
  expect(applying.map(({ id }) => id)).toEqual([]);
  expect(result.requests).toBe((await judgeReference(server, { checks: [], driven: true })).requests);
});
