import { beforeAll, describe, test } from 'vitest';
import { isChosen, isGated } from '../harness/index.ts';
import { describeFailure } from '../reports/terminal/failure.ts';
import { gateLines } from '../reports/terminal/summary.ts';
import type { Result } from '../schemas/result.ts';
import { catalogue } from '../suites/index.ts';
import { type JudgeOptions, judge, type Target } from './index.ts';
import { selectionOf } from './options.ts';

const A_DAY = 86_400_000;

/**
 * Judges a server once, and declares one test for each requirement. What did not pass and does not fail the gate
 * is skipped, with its reason. For a server that a `beforeAll` starts, give `{ url: () => … }`.
 */
export function describeConformance(
  target: Target | { url: () => string | URL | Promise<string | URL> },
  options: JudgeOptions = {},
): void {
  const selection = selectionOf(options);
  describe('ALTO conformance', () => {
    let result: Result;
    beforeAll(async () => {
      result = await judge(typeof target === 'object' && 'url' in target ? await target.url() : target, options);
      if (result.aborted) throw new Error(gateLines(result).join('\n'));
    }, A_DAY);

    for (const { id, summary } of catalogue.filter((each) => isChosen(each.id, selection))) {
      test(`${id}: ${summary}`, ({ skip }) => {
        const requirement = result.requirements.find((each) => each.id === id);
        if (!requirement) return skip('left out of this run');
        if (requirement.status === 'error') throw new Error(requirement.reason);
        if (result.gate.stale.some((entry) => entry.id === id))
          throw new Error('It now passes: take it out of the baseline.');
        if (requirement.status === 'pass') return;
        if (requirement.status !== 'fail') return skip(`${requirement.status}: ${requirement.reason}`);
        const text = describeFailure(requirement, result).join('\n');
        if (isGated(requirement, result.gate.failOn) && requirement.findings.some(({ known }) => !known))
          throw new Error(text);
        skip(text);
      });
    }

    test('the run is complete and meets what was required', () => {
      const { incomplete, gate, dataset, unrestored } = result;
      if (incomplete.length + gate.unmet.length > 0 || unrestored || (dataset && dataset.status !== 'pass')) {
        throw new Error(gateLines(result).join('\n'));
      }
    });
  });
}
