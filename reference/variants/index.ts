import { answerVariants } from './answers.ts';
import { directoryVariants } from './directory.ts';
import { errorVariants } from './errors.ts';
import { gzipVariant, httpVariants } from './http.ts';
import { controlVariants } from './stream-control.ts';
import { framingVariants } from './stream-framing.ts';
import { updateVariants } from './stream-updates.ts';
import type { Variant } from './variant.ts';

export type { Variant };

export const variants: Variant[] = [
  ...directoryVariants,
  ...answerVariants,
  ...errorVariants,
  ...httpVariants,
  ...updateVariants,
  ...controlVariants,
  ...framingVariants,
  gzipVariant,
];
