import { provesVariants, streamVariants } from './proof.ts';

provesVariants(streamVariants, ['rfc8895']);
