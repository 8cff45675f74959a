import { BASE } from './judging.ts';
import { baseFaults, provesFaults } from './proof.ts';

provesFaults(baseFaults, BASE);
