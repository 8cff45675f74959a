import { expect } from 'vitest';
import { allChecks } from '../../suites/index.ts';
import { stoppingAt } from '../support/checks.ts';
import { fullMapsAnd } from '../support/small-reference.ts';
import { judgeReference, problems, requirement, withStatus } from './judging.ts';

export const PATCHES = 'patch consistency';

export const checksOn = (name?: string) =>
  allChecks.filter(({ property }) => property && (name === undefined || property.name === name));

/** Runs one property with the fixed checks left out, so that it has to find the fault by itself. */
export function generated(name: string | undefined, server: object, settings = {}) {
  return judgeReference(server, { checks: checksOn(name), driven: true, timeout: 1, fuzzRuns: undefined, ...settings });
}

export const casesIn = ({ requirements }) =>
  requirements.flatMap(({ findings }) => findings.flatMap((finding) => finding.case ?? []));

/** For a fault in diff code. */
export async function expectFoundShrunkAndReplayed({ name, breaks }): Promise<void> {
  const faulty = { ...fullMapsAnd(), faults: [name] };
  const result = await generated(PATCHES, faulty, stoppingAt(1));
  const found = casesIn(result).find((each) => each.requirement === breaks[0]);
  expect(found.steps).toBeLessThanOrEqual(3);
  if (found.shrunk && !/proto|inherited/.test(name))
    expect(found.words).not.toMatch(/__proto__|constructor|abcdef|x-:@/);
  expect(breaks).toEqual(expect.arrayContaining(withStatus(result, 'fail', 'error')));
  const replay = JSON.parse(JSON.stringify(found));
  const again = await generated(PATCHES, faulty, { replay });
  expect(requirement(again, breaks[0]).status).toBe('fail');
  const fixed = await generated(PATCHES, fullMapsAnd(), { timeout: 10, replay });
  expect([problems(fixed), fixed.gate.exitCode]).toEqual([[], 0]);
}
