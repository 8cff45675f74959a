import type { Wrappers } from '../../core/seams.ts';
import type { Version } from '../../core/versions.ts';
import { isObject } from '../../data/json.ts';
import type { Loose } from '../../edits/index.ts';
import { controlEvent, type Event } from '../services/sse.ts';
import type { Stream, Substream } from '../services/stream.ts';

/** The message of a control event. */
export function controlIn({ dataId, data }: Event): Loose {
  return dataId === undefined ? JSON.parse(data.toString()) : undefined;
}

/** Replaces each control message by any number of others. */
export function onControlMessage(change: (message: Loose, stream: Stream) => object[]): Wrappers {
  return {
    emit(next, stream, event) {
      const message = controlIn(event);
      if (!isObject(message)) return next(stream, event);
      for (const each of change(message, stream)) next(stream, controlEvent(each));
    },
  };
}

/** Changes the events that bring a substream to a version. `substream.sent` is still what the client holds. */
export function onUpdate(change: (events: Event[], substream: Substream, version: Version) => Event[]): Wrappers {
  return { update: (next, substream, version) => change(next(substream, version), substream, version) };
}

/** Changes each substream that a client asks for. */
export function onSubstream(change: (substream: Substream) => Partial<Substream>): Wrappers {
  return { readAdd: (next, ...args) => next(...args).map((substream) => ({ ...substream, ...change(substream) })) };
}

/** Changes the text of each full replacement of a multipart resource. */
export function onMultipart(change: (text: string) => string): Wrappers {
  return onUpdate((events) =>
    events.map((event) =>
      event.type.startsWith('multipart/') ? { ...event, data: Buffer.from(change(`${event.data}`)) } : event,
    ),
  );
}
