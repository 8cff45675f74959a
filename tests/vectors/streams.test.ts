// Path vectors on update streams, with no configured input.
import { beforeEach, expect, test } from 'vitest';
import { judgeReference, problems, requirement } from '../suite/judging.ts';
import { checksFor, onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd } from '../support/small-reference.ts';

beforeEach(skipWaits);

const RULES = [
  'rfc8895/5.2/multipart-parts',
  'rfc8895/6.4/full-replacement',
  'rfc8895/6.7.1/dependency-order',
  'rfc8895/6.7.2/copy-current',
  'rfc8895/6.7.3/static-parts',
  'rfc9275/9.3/parts-agree',
];
const checks = onFirstStream(checksFor(RULES));
const follow = (twists) => judgeReference({ ...fullMapsAnd('path-vector'), ...twists }, { checks, driven: true });

test('names that are new in each answer and each update pass, and take no more requests than fixed ones', async () => {
  const fixed = await follow({ faults: ['fixed-element-names'] });
  const renamed = await follow({ variants: ['renamed-elements', 'part-ids-without-domain'] });
  expect([problems(renamed), renamed.incomplete]).toEqual([[], []]);
  expect(RULES.filter((id) => requirement(renamed, id).status !== 'pass')).toEqual([]);
  expect(renamed.requests).toBeLessThan(1.2 * fixed.requests);
});
