// Each fault meets the checks that it aims at. `npm run sweep` runs each against all checks.
import { beforeEach, expect, test } from 'vitest';
import type { Fault } from '../../reference/core/fault.ts';
import { faults } from '../../reference/rfcs.ts';
import { issue } from '../../tools/certificates.ts';
import { checksFor, checksShowing, onFirstStream, stoppingAt } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd, ONE_MAP } from '../support/small-reference.ts';
import { judgeReference, problems, withStatus } from './judging.ts';

beforeEach(skipWaits);

/** Most faults show on a small server and its first stream. The few that do not get a second, wider run. */
async function judgeFault({ name, breaks, needsChange, needsTls, through = [] }: Fault) {
  const judgeOn = (server, checks) =>
    judgeReference(
      { ...server, faults: [name], tls: needsTls && issue('Faulty') },
      { checks, driven: needsChange, insecure: needsTls, timeout: 2, ...stoppingAt(breaks.length) },
    );
  const small = needsChange ? fullMapsAnd(...through) : { state: ONE_MAP };
  const wide = { ...small, state: undefined };
  const first = await judgeOn(small, onFirstStream(needsChange ? checksShowing(breaks) : checksFor(breaks)));
  const failed = withStatus(first, 'fail', 'error');
  const showsTooLittle = failed.length < breaks.length && failed.every((id) => breaks.includes(id));
  return showsTooLittle ? judgeOn(wide, checksShowing(breaks)) : first;
}

test.for(faults.filter(({ fuzz }) => !fuzz))('$name fails what it declares', async (fault) => {
  const result = await judgeFault(fault);
  expect(withStatus(result, 'fail', 'error').sort(), problems(result).join('\n')).toEqual(fault.breaks.toSorted());
});
