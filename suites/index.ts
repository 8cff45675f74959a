import { type Check, checksOf, type Requirement, type Suite } from '../harness/index.ts';
import { rfc7285 } from './rfc7285/index.ts';
import { rfc8189 } from './rfc8189/index.ts';
import { rfc8895 } from './rfc8895/index.ts';
import { rfc8896 } from './rfc8896/index.ts';
import { rfc9240 } from './rfc9240/index.ts';
import { rfc9241 } from './rfc9241/index.ts';
import { rfc9274 } from './rfc9274/index.ts';
import { rfc9275 } from './rfc9275/index.ts';
import { rfc9439 } from './rfc9439/index.ts';
import { rfc9569 } from './rfc9569/index.ts';

/** An RFC comes after those that it builds on. */
export const suites: readonly Suite[] = [
  rfc7285,
  rfc8895,
  rfc9274,
  rfc8189,
  rfc8896,
  rfc9439,
  rfc9240,
  rfc9241,
  rfc9275,
  rfc9569,
];

/** Every requirement, in the order of the RFCs' sections. */
export const catalogue: readonly Requirement[] = suites.flatMap((suite) => suite.requirements);

export const allChecks: readonly Check[] = checksOf(suites);
