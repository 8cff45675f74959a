// What a lawful server has sent passes `validate`, which has less to go by than the run had.
import { beforeEach, describe, expect, test } from 'vitest';
import { validate } from '../../library/index.ts';
import { variants } from '../../reference/rfcs.ts';
import { allChecks } from '../../suites/index.ts';
import { FROM_THE_IRD } from '../../suites/rfc7285/index.ts';
import { Folder } from '../cli/command.ts';
import { withStatus } from '../suite/judging.ts';
import { checksFor, onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd, ONE_MAP } from '../support/small-reference.ts';
import { inResponses, recorded } from '../validate/recording.ts';

const IRD_CHECKS = allChecks.filter(({ sends }) => sends === FROM_THE_IRD);

const described = (findings) => [...new Set(findings.map(({ requirement, message }) => `${requirement}: ${message}`))];

test('the HAR file of a clean demo has no finding in any response', { timeout: 300_000 }, async () => {
  const folder = new Folder();
  expect((await folder.run(['demo', '--seed', '1', '--har', 'demo.har'])).code).toBe(0);
  const validation = await validate(folder.at('demo.har'));
  expect(validation.messages.length).toBeGreaterThan(10_000);
  expect([described(inResponses(validation)), validation.incomplete]).toEqual([[], []]);
});

describe('the HAR file of a variant has no error in any response that its run has not', () => {
  beforeEach(skipWaits);

  test.for(variants)('$name', async ({ name, passes, waives = [], needsChange, through = [] }) => {
    const server = needsChange ? fullMapsAnd('properties', ...through) : { state: ONE_MAP };
    const checks = onFirstStream([...new Set([...IRD_CHECKS, ...checksFor([...passes, ...waives])])]);
    const { result, validation } = await recorded({ ...server, variants: [name] }, checks, { driven: needsChange });
    const errors = inResponses(validation).filter(({ severity }) => severity === 'error');
    expect(described(errors.filter(({ requirement }) => !withStatus(result, 'fail').includes(requirement)))).toEqual(
      [],
    );
  });
});
