import { Readable } from 'node:stream';
import type { LoggedExchange } from '../runtime/traffic-log.ts';
import { BodyStream } from './body-stream.ts';
import { decoded } from './codings.ts';
import type { RawResponse } from './connection.ts';

/** The same body, which also goes to the log as it comes. */
export function logged(source: Readable, exchange: LoggedExchange): Readable {
  const body = new BodyStream({ resume: () => source.resume(), abandon: () => source.destroy() });
  source.on('data', (bytes: Buffer) => {
    exchange.data(bytes);
    if (!body.push(bytes)) source.pause();
  });
  source.on('end', () => {
    exchange.end();
    body.complete();
  });
  source.on('error', (error) => {
    exchange.end(error.message);
    body.fail(error);
  });
  source.on('close', () => exchange.end('we stopped reading'));
  return body;
}

/** For a body that has been read already, and is still in its codings. */
export function logWhole(response: RawResponse, bytes: Buffer, exchange: LoggedExchange): void {
  const body = Readable.from(bytes.length > 0 ? [bytes] : []);
  try {
    logged(
      decoded({ ...response, body }, () => {}),
      exchange,
    ).resume();
  } catch (error) {
    exchange.end((error as Error).message);
  }
}
