import { headerValues, type Reply } from '../../../harness/index.ts';
import { EventReader } from '../events/sse.ts';

/** Replays a response to the `eventsource` package, and says what went wrong. It sends nothing, so it cannot reconnect. */
export async function readWithStockClient(response: Reply, chunks: Buffer[]): Promise<string | undefined> {
  const { EventSource } = await import('eventsource');
  const bytes = Buffer.concat(chunks);
  const expected = new EventReader().feed(bytes).flatMap((item) => ('data' in item ? item : []));
  // Browsers ignore the case of a media type, and take a final CR as a line end. This package does neither by itself.
  const type = headerValues(response.headers, 'content-type').join(', ').toLowerCase();
  const body = new Blob([bytes, ':\n']).stream();
  const fetch = async (): Promise<never> =>
    ({
      status: response.status,
      url: response.url.href,
      redirected: false,
      headers: { get: () => type },
      body,
    }) as never;
  const source = new EventSource(response.url, { fetch });
  let delivered = 0;
  return new Promise<string | undefined>((resolve) => {
    for (const name of new Set(expected.map((event) => event.name ?? 'message'))) {
      source.addEventListener(name, ({ data }) => {
        if (data !== undefined && data === expected[delivered]?.data && ++delivered === expected.length)
          resolve(undefined);
      });
    }
    // At the end of the body it reports an error too, on its way to reconnecting.
    source.addEventListener('error', (event) => {
      // An event that the server named "error" comes to the same listeners.
      if ('data' in event) return;
      resolve(event.message ? `gives up: ${event.message}` : `delivers ${delivered} of ${expected.length} events`);
    });
  }).finally(() => source.close());
}
