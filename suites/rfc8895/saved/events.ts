import { isUtf8 } from 'node:buffer';
import { Passage, SavedMessage } from '../../../harness/saved/index.ts';
import { type ServerEvent, splitEventName } from '../events/sse.ts';

export interface SavedEvent {
  name?: string;
  message: SavedMessage;
  /** The text ends before the blank line that would end the event. */
  unfinished?: boolean;
}

export function asReceived({ name }: SavedEvent, body: Buffer): ServerEvent {
  return { name, data: body.toString(), wellEncoded: isUtf8(body) };
}

/** The events of a stream, each with the place of its data. Comments and other fields are passed over. */
export function* eventsIn({ saved }: SavedMessage): Generator<SavedEvent> {
  const { origin, encoding, content } = saved;
  let first: Passage | undefined;
  let name: string | undefined;
  let data: Passage[] = [];
  const event = (): SavedEvent => {
    const { type } = splitEventName(name ?? '');
    const parts = { start: first as Passage, content: Passage.join(data, '\n') };
    return { name, message: new SavedMessage({ origin, encoding, side: 'response', type, isEvent: true, ...parts }) };
  };
  const lines = [...content.slice(content.text.startsWith('\uFEFF') ? 1 : 0).lines()];
  if (lines.at(-1)?.text === '') lines.pop();
  for (const line of lines) {
    const [label = '', field] = /^(event|data)(?:: ?|$)/.exec(line.text) ?? [];
    if (field) first ??= line;
    if (field === 'event') name = line.text.slice(label.length) || undefined;
    if (field === 'data') data.push(line.slice(label.length));
    if (line.text !== '') continue;
    if (data.length > 0) yield event();
    first = undefined;
    name = undefined;
    data = [];
  }
  if (data.length > 0) yield { ...event(), unfinished: true };
}
