import { beforeEach, test } from 'vitest';
import { faults } from '../../reference/rfcs.ts';
import { expectFoundShrunkAndReplayed } from '../suite/generated.ts';
import { skipWaits } from '../support/skipped-waits.ts';

beforeEach(skipWaits);

test.for(faults.filter(({ fuzz }) => fuzz === 'always'))(
  '$name is found, shrunk and replayed',
  expectFoundShrunkAndReplayed,
);
