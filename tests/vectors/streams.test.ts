// Path vectors on update streams, with no configured input.
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { startServer } from '../../reference/server.ts';
import { judgeReference, listening, problems, requirement, withStatus } from '../suite/judging.ts';
import { checksFor, judgeWith, onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd, ONE_MAP } from '../support/small-reference.ts';

beforeEach(skipWaits);

const SAME = 'rfc9275/9.3/same-elements';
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

test.for([
  [[], []],
  [['bandwidths-never-updated'], [SAME]],
])('a trigger in place of a driver shows the faults %j', async ([faults, failed]) => {
  const server = await startServer({ ...fullMapsAnd('path-vector'), faults });
  onTestFinished(server.close);
  const state = structuredClone(ONE_MAP);
  let cost = 1;
  // All traffic goes the short way round the ring and the long way in turn.
  const change = async (_, response) => {
    cost = cost > 20 ? 2 : 30;
    for (const row of Object.values(state.maps.regions.costs.routingcost)) for (const dst in row) row[dst] = cost;
    await fetch(server.driverUrl, { method: 'PUT', body: JSON.stringify(state) });
    response.end();
  };
  const agreement = onFirstStream(checksFor(['rfc9275/9.3/parts-agree']));
  const result = await listening(change, (trigger) =>
    judgeWith(agreement, server.url, { seed: 1, fuzzRuns: 0, timeout: 2, trigger }),
  );
  expect(withStatus(result, 'fail', 'error')).toEqual(failed);
  expect(requirement(result, SAME).status).toBe(failed.length > 0 ? 'fail' : 'pass');
});
