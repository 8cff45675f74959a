import { inject } from 'vitest';

/** The project "long" runs some files a second time, with all the checks and cases of which they take a part. */
export const THOROUGH: boolean = inject('thorough') ?? false;
