import type { Readable } from 'node:stream';
import { OverLimit, type Session } from '../../../harness/index.ts';
import type { EventReader, Item } from '../events/sse.ts';

export interface Intake {
  chunk: (bytes: Buffer) => void;
  item: (item: Item, at: number) => void;
  /** Whether items are being kept for later, and so still take up memory. */
  queueing: () => boolean;
  /** Says until when we held off reading: infinity while we still do. */
  heldBack: (until: number) => void;
}

/** Past this many events, and this many more for each second, a stream is a flood. */
const FLOOD = { events: 20_000, perSecond: 1000 };

/** Reads a stream to its end, within our limits on memory. */
export async function readEvents(
  body: Readable,
  reader: EventReader,
  name: string,
  { client, options }: Session,
  intake: Intake,
): Promise<void> {
  const start = performance.now();
  const bulk = client.bulk.ticket();
  let count = 0;
  let queued = 0;
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
      intake.chunk(chunk);
      const items = reader.feed(chunk);
      const at = performance.now();
      count += items.length;
      queued = intake.queueing() ? queued + chunk.length : 0;
      const holding = Math.max(reader.pending, queued);
      if (holding > options.maxBodyBytes) {
        throw new OverLimit(
          `${name} sent an event larger than our limit of ${options.maxBodyBytes / 2 ** 20} MiB (--max-body).`,
        );
      }
      if (count > FLOOD.events + (FLOOD.perSecond * (at - start)) / 1000) {
        throw new OverLimit(`${name} floods us with more than our limit of ${FLOOD.perSecond} events a second.`);
      }
      for (const item of items) intake.item(item, at);
      const admitted = bulk.holding(holding);
      if (!admitted) continue;
      intake.heldBack(Number.POSITIVE_INFINITY);
      await admitted;
      intake.heldBack(performance.now());
    }
  } finally {
    bulk.release();
  }
}
