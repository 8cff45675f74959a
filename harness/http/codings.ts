import { PassThrough, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from 'node:zlib';
import { BodyStream } from './body-stream.ts';
import type { RawResponse } from './connection.ts';
import { type Head, headerTokens } from './messages.ts';
import { Trouble } from './trouble.ts';

const MOST_CODINGS = 5;
const OPTIONS = { chunkSize: 2 ** 18 };
const UNREADABLE = /^((x-)?compress|aes128gcm|dc[bz]|exi|pack200-gzip|zstd)$/;

const DECODERS = new Map<string, (start: Buffer) => Transform>([
  ['gzip', () => createGunzip(OPTIONS)],
  ['x-gzip', () => createGunzip(OPTIONS)],
  // Some servers leave out the zlib wrapper, whose first byte ends in 8.
  ['deflate', (start) => (start.readUInt8() % 16 === 8 ? createInflate(OPTIONS) : createInflateRaw(OPTIONS))],
  ['br', () => createBrotliDecompress(OPTIONS)],
]);

/** In the order in which they were applied. A label that names no coding, such as "utf-8", changes no byte. */
export function codingsOf({ headers }: Head): string[] {
  const labels = [...headerTokens(headers, 'content-encoding'), ...headerTokens(headers, 'transfer-encoding')];
  return labels.filter((label) => DECODERS.has(label) || UNREADABLE.test(label));
}

function undo(coding: string, source: Readable, unframed: boolean, onFalseLabel: (trouble: Trouble) => void): Readable {
  let decoder: Transform | undefined;
  const plain = new BodyStream({ resume: () => decoder?.resume(), abandon: () => source.destroy() });
  let failure: Error | undefined;
  source.on('error', (error) => {
    failure = error;
    // What has come is still decoded.
    if (decoder) decoder.end();
    else plain.fail(error);
  });
  // An answer with no content has nothing to decode, whatever its headers say.
  source.on('end', () => decoder ?? plain.complete());
  source.once('data', (start: Buffer) => {
    // No gzip starts with a brace, so this is plain JSON, which can still be judged.
    const isPlain = coding.endsWith('gzip') && start.toString('latin1', 0, 1) === '{';
    if (isPlain) onFalseLabel(new Trouble('malformed', `its body is not valid ${coding}`, { bytes: start }));
    decoder = isPlain ? new PassThrough() : DECODERS.get(coding)?.(start);
    if (!decoder) return plain.fail(new Trouble('unknown-coding', `the content coding ${coding}`));
    decoder.on('data', (bytes) => plain.push(bytes) || decoder?.pause());
    decoder.on('end', () => (failure ? plain.fail(failure) : plain.complete()));
    decoder.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      const kind = unframed && code === 'Z_BUF_ERROR' ? 'dropped' : 'malformed';
      plain.fail(failure ?? new Trouble(kind, `its body is not valid ${coding} (${message})`, { bytes: start }));
    });
    plain.on('close', () => decoder?.destroy());
    decoder.write(start);
    source.pipe(decoder);
  });
  return plain;
}

/** The body with its codings undone, as its bytes come. */
export function decoded(response: RawResponse, onFalseLabel: (trouble: Trouble) => void): Readable {
  const codings = codingsOf(response);
  if (codings.length > MOST_CODINGS) {
    response.body.destroy();
    throw new Trouble('unknown-coding', `more than ${MOST_CODINGS} content codings`);
  }
  return codings.reduceRight((body, coding) => undo(coding, body, response.unframed, onFalseLabel), response.body);
}
