import { considerations } from './considerations.ts';
import { entityRequirements } from './entities.ts';
import { mapRequirements } from './maps.ts';

export const requirements = [...entityRequirements, ...mapRequirements, ...considerations];
