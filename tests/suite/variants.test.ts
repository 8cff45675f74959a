// Each variant meets the checks that it bears on. `npm run sweep` runs each against all checks.

import { beforeEach, expect, test } from 'vitest';
import type { Variant } from '../../reference/core/variant.ts';
import { variants } from '../../reference/rfcs.ts';
import type { ServerOptions } from '../../reference/server.ts';
import { checksFor, onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd, ONE_MAP } from '../support/small-reference.ts';
import { judgeReference, problems, requirement } from './judging.ts';

beforeEach(skipWaits);

/** A variant of the base protocol can be about any map or metric. */
function serverFor({ passes, needsChange, through = [] }: Variant): ServerOptions {
  if (needsChange) return fullMapsAnd(...through);
  return passes.every((id) => id.startsWith('rfc8895')) ? { state: ONE_MAP } : {};
}

test.for(variants)('$name passes what it declares', async (variant) => {
  const { name, passes, waives = [], needsChange } = variant;
  const result = await judgeReference(
    { ...serverFor(variant), variants: [name] },
    { checks: onFirstStream(checksFor([...passes, ...waives])), driven: needsChange },
  );
  const unpassed = (rules) => rules.map((id) => requirement(result, id)).filter(({ status }) => status !== 'pass');
  expect([problems(result), result.incomplete]).toEqual([[], []]);
  expect(
    unpassed(passes)
      .map(({ id, reason }) => `${id}: ${reason}`)
      .join('\n'),
  ).toBe('');
  expect(unpassed(waives).map(({ id }) => id)).toEqual(waives);
});
