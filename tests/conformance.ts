import { describeConformance } from '../library/vitest.ts';

const { ALTO_URL, ALTO_DRIVER } = process.env;
if (!ALTO_URL) throw new Error('Name the server: ALTO_URL=http://127.0.0.1:8080/directory npm run conformance');

describeConformance(ALTO_URL, { driver: ALTO_DRIVER || undefined });
