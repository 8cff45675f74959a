import type { Check } from '../harness/checks/check.ts';
import { rfc7285 } from './rfc7285/index.ts';
import { rfc8895 } from './rfc8895/index.ts';

/** Streams come first, so that their waits run beside the other checks. */
export const checks: readonly Check[] = [...rfc8895, ...rfc7285];
