import { isObject } from '../json.ts';
import type { Wrappers } from '../seams.ts';
import { controlEvent, type Event } from '../streams/sse.ts';
import type { Stream } from '../streams/stream.ts';
import type { Loose } from './values.ts';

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
