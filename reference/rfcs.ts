import type { Fault } from './core/fault.ts';
import type { Rfc } from './core/seams.ts';
import type { Variant } from './core/variant.ts';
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

/** Each builds on those before it. */
export const rfcs: Rfc[] = [rfc7285, rfc9274, rfc9240, rfc8895, rfc8189, rfc8896, rfc9439, rfc9241, rfc9275, rfc9569];

export const faults: Fault[] = rfcs.flatMap((rfc) => rfc.faults ?? []);
export const variants: Variant[] = rfcs.flatMap((rfc) => rfc.variants ?? []);

export { limits } from './rfc8895/index.ts';
