import type { Core } from '../../core/core.ts';
import { type Reply, type Request, type Sink, withHeaders } from '../../core/messages.ts';
import { LINKED_IRD, type Resource } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import { type Loose, onReply } from '../../edits/index.ts';
import { type Stream, streamsOf } from '../services/stream.ts';

/** Stands between each stream and its connection. */
export function onSink(wrap: (sink: Sink) => Sink): Wrappers {
  return onReply('stream', (sent) => {
    const { stream } = sent;
    return stream ? { ...sent, stream: (sink) => stream(wrap(sink)) } : sent;
  });
}

/** Changes what streams write. Each piece is made of whole lines. */
export function onStreamText(change: (text: string) => string): Wrappers {
  return onSink((sink) => ({ ...sink, write: (chunk) => sink.write(Buffer.from(change(`${chunk}`))) }));
}

const held = new WeakSet<Stream>();

/** What the stream writes from now on, its end included, leaves only after a while, in order. */
export function holdOutput(core: Core, stream: Stream, milliseconds: number): void {
  if (held.has(stream)) return;
  const { sink } = stream;
  const queue: (() => void)[] = [];
  held.add(stream);
  stream.sink = { ...sink, write: (chunk) => queue.push(() => sink.write(chunk)), end: () => queue.push(sink.end) };
  core.later(milliseconds, () => {
    held.delete(stream);
    stream.sink = sink;
    for (const step of queue) step();
  });
}

/** Turns away a valid request while two streams are open. `refusal` can let it through with undefined. */
export function atMostTwoStreams(refusal: (request: Request) => Reply | undefined): (core: Core) => Wrappers {
  return (core) =>
    onReply('stream', (sent, request) => {
      const refused = streamsOf(core).size >= 2 && refusal(request);
      return refused ? withHeaders(refused, { connection: 'close' }) : sent;
    });
}

/** Gives control requests another status in place of one. */
export function controlStatus(from: number, to: number): Wrappers {
  return {
    serve(next, request) {
      const sent = next(request);
      return request.role === 'control' && sent.status === from ? { ...sent, status: to } : sent;
    },
  };
}

/** The body of a request, or undefined if it is not JSON. */
export function inputOf({ body }: Request): Loose {
  try {
    return JSON.parse(`${body}`);
  } catch {
    return undefined;
  }
}

export const secondStream = ({ kind, listedIn }: Resource) => kind === 'stream' && listedIn === LINKED_IRD;
