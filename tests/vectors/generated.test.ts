import { expect, test } from 'vitest';
import { allChecks } from '../../suites/index.ts';
import { judgeReference, requirement, withStatus } from '../suite/judging.ts';
import { fullMapsAnd } from '../support/small-reference.ts';

const SELECTED = 'rfc9275/7.2.3/selected-pairs';
const checks = allChecks.filter(({ rule, property }) => rule === SELECTED && property);

const generated = (faults, settings = {}) =>
  judgeReference({ ...fullMapsAnd('path-vector'), faults }, { checks, fuzzRuns: 60, ...settings });

test.for([
  ['first-source-only-if-few', SELECTED],
  ['vectors-for-all-sources', SELECTED],
  ['all-properties-for-none', 'rfc9275/7.2.3/asked-properties'],
  ['bare-elements-left-out', 'rfc9275/7.2.6/each-element'],
])('generated requests find %s, shrink it and replay it', async ([fault, rule]) => {
  const [found] = requirement(await generated([fault]), rule).findings.flatMap((each) => each.case ?? []);
  expect(found).toMatchObject({ shrunk: true });
  const { pids, endpoints, 'ane-property-names': properties = [] } = found.input.input;
  const { srcs, dsts } = pids ?? endpoints;
  expect(srcs.length + dsts.length).toBeLessThanOrEqual(3);
  expect(properties.length).toBe(0);
  const replay = JSON.parse(JSON.stringify(found));
  expect(withStatus(await generated([fault], { replay }), 'fail')).toEqual([rule]);
  const mended = await generated([], { replay });
  expect([requirement(mended, found.requirement).status, mended.gate.exitCode]).toEqual(['pass', 0]);
});
