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

/** Most variants show on a server of one map and one metric, and on its first stream. */
const NEED_MORE_DATA = [
  'awkward-ids',
  'grouped-calendars',
  'hopcount-ranks-reversed',
  'local-cost-type-names',
  'restless-map',
  'routingcost-once',
  'sparing-attributes',
  'two-contexts',
];
const NEED_BOTH_STREAMS = ['split-updates'];

function serverFor({ name, needsChange, through = [] }: Variant): ServerOptions {
  if (needsChange) return fullMapsAnd(...through);
  return NEED_MORE_DATA.includes(name) ? {} : { state: ONE_MAP };
}

test.for(variants)('$name passes what it declares', async (variant) => {
  const { name, passes, waives = [], needsChange } = variant;
  const checks = checksFor([...passes, ...waives]);
  const result = await judgeReference(
    { ...serverFor(variant), variants: [name] },
    { checks: NEED_BOTH_STREAMS.includes(name) ? checks : onFirstStream(checks), driven: needsChange },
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
