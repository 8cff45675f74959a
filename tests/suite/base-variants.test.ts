import { BASE } from './judging.ts';
import { baseVariants, provesVariants } from './proof.ts';

provesVariants(baseVariants, BASE);
