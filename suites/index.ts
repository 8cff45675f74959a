import type { Check } from '../harness/checks/check.ts';
import { rfc7285 } from './rfc7285/index.ts';

export const checks: readonly Check[] = [...rfc7285];
