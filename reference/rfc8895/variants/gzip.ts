import { createGzip, gzipSync, constants as zlib } from 'node:zlib';
import { type Request, type Sink, withHeaders } from '../../core/messages.ts';
import { variant } from '../../core/variant.ts';
import { EVENTS } from './rules.ts';

function acceptsGzip({ headers }: Request): boolean {
  const weights = new Map(
    `${headers['accept-encoding'] ?? ''}`.split(',').map((item) => {
      const [coding, weight = '1'] = item.toLowerCase().replaceAll(/\s/g, '').split(';q=');
      return [coding, Number(weight)];
    }),
  );
  return (weights.get('gzip') ?? weights.get('*') ?? 0) > 0;
}

function gzipped(sink: Sink): Sink {
  const gzip = createGzip({ flush: zlib.Z_SYNC_FLUSH });
  gzip.on('data', sink.write).on('end', sink.end);
  sink.onClose(() => gzip.destroy());
  return { ...sink, write: (chunk) => gzip.writable && gzip.write(chunk), end: () => gzip.end() };
}

/** Last of all variants, so that it compresses what the others wrote. */
export const gzipVariant = variant(
  'gzip',
  [...EVENTS, 'rfc7285/9.2.2/serves-get', 'rfc7285/9.2.2/serves-post'],
  'Answers and streams are gzipped for clients that accept it',
  {
    deliver(next, original, request) {
      const plain = next(original, request);
      const { body, stream, headers } = plain;
      if (!acceptsGzip(request) || headers['content-encoding'] || !(body || stream)) return plain;
      const coded = withHeaders(plain, { 'content-encoding': 'gzip', vary: 'accept-encoding' });
      return stream ? { ...coded, stream: (sink) => stream(gzipped(sink)) } : { ...coded, body: gzipSync(body ?? '') };
    },
  },
);
