import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { readBody } from '../../harness/http/transport.ts';

test.for([
  ['small', 3, 2 ** 28],
  ['huge', 40, 2 ** 28],
  ['huge, under a limit too high to reserve', 40, 2 ** 40],
])('a body that is %s is read byte for byte', async ([, count, limit]) => {
  const chunks = Array.from({ length: count }, (_, at) => Buffer.alloc(2 ** 20 + at, at + 1));
  expect((await readBody(Readable.from(chunks), limit)).equals(Buffer.concat(chunks))).toBe(true);
});
