import { type Clock, peek, show, type Untested } from '../../../harness/index.ts';
import type { IncomingStream } from './incoming-stream.ts';

export const BUFFERING =
  'A buffer on the way is the likely cause: set "proxy_buffering off" in nginx, or let the server send ' +
  '"X-Accel-Buffering: no" and flush each event.';

/** Whether the data of an event is all there, so that only its end is missing. */
function isWhole(unfinished: string): boolean {
  const lines = unfinished.split('\n').filter((line) => line.startsWith('data:'));
  return peek(Buffer.from(lines.map((line) => line.slice('data:'.length)).join('\n'))) !== undefined;
}

/** What a stream has brought, for a message about what it has not. */
export function whatCame({ bytes, events, unfinished }: IncomingStream): string {
  if (bytes === 0) return 'only the headers came';
  const whole = `${events} whole ${events === 1 ? 'event' : 'events'}`;
  if (unfinished === '') return events === 0 ? `${bytes} bytes came, with no update message` : `${whole} came`;
  const rest = isWhole(unfinished) ? 'an event that lacks the blank line at its end' : 'part of an event';
  return `${bytes} bytes came: ${whole}, and ${rest}, ${show(unfinished, 80)}`;
}

/**
 * For a stream on which we have waited in vain. If it stands still before its first byte or in the middle of an event,
 * something holds its bytes back. That fails no rule, and makes the run incomplete.
 */
export function heldInBuffer(stream: IncomingStream, clock: Clock): Untested | undefined {
  const { bytes, unfinished, ended, lastByteAt, service } = stream;
  const cutShort = /^(event|data):/m.test(unfinished) && !isWhole(unfinished);
  if (ended || !(bytes === 0 || cutShort) || performance.now() - lastByteAt < clock.timeoutMs / 2) return undefined;
  return clock.giveUp(
    `A stream of ${service.id} stood still for ${clock.timeoutText}, and ${whatCame(stream)}. ${BUFFERING}`,
  );
}
