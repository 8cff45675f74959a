// Each fault that shows in saved messages fails the same rule from the HAR file of a run.
import { beforeEach, expect, test } from 'vitest';
import { faults } from '../../reference/rfcs.ts';
import { allChecks, suites } from '../../suites/index.ts';
import { ERROR_RULES, FROM_THE_IRD } from '../../suites/rfc7285/index.ts';
import { STREAM_RULES } from '../../suites/rfc8895/events/receiver.ts';
import { withStatus } from '../suite/judging.ts';
import { checksFor, checksShowing, onFirstStream, stoppingAt } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd, ONE_MAP } from '../support/small-reference.ts';
import { inResponses, recorded } from '../validate/recording.ts';
import { BEYOND_FILES, OTHER_RULES } from '../validate/visible-faults.ts';

beforeEach(skipWaits);

const VISIBLE = new Set([
  ...suites.flatMap(({ kinds = [] }) => kinds.flatMap(({ rules }) => rules)),
  ...allChecks.filter(({ sends }) => sends === FROM_THE_IRD).flatMap(({ rule, also = [] }) => [rule, ...also]),
  ...ERROR_RULES,
  ...STREAM_RULES,
  ...OTHER_RULES,
]);

const isVisible = ({ name, breaks, fuzz, needsTls }) =>
  VISIBLE.has(breaks[0]) && !fuzz && !needsTls && !BEYOND_FILES.includes(name);

test.for(faults.filter(isVisible))('$name', async ({ name, breaks, needsChange, through = [] }) => {
  const recordOn = (server, checks) =>
    recorded({ ...server, faults: [name] }, checks, { driven: needsChange, ...stoppingAt(breaks.length) });
  const small = needsChange ? fullMapsAnd('properties', ...through) : { state: ONE_MAP };
  let run = await recordOn(small, onFirstStream(needsChange ? checksShowing(breaks) : checksFor(breaks)));
  if (!withStatus(run.result, 'fail').includes(breaks[0]))
    run = await recordOn({ ...small, state: undefined }, checksShowing(breaks));
  expect(inResponses(run.validation).map(({ requirement }) => requirement)).toContain(breaks[0]);
});
