import { provesFaults, streamFaults } from './proof.ts';

provesFaults(streamFaults, ['rfc8895']);
