import type { SavedMessage, SavedPair } from '../../harness/saved/index.ts';

/** Each response goes with the request before it. One with a status below 200 is not the last word. */
export function inPairs(messages: SavedMessage[]): SavedPair[] {
  const pairs: SavedPair[] = [];
  for (const message of messages) {
    const last = pairs.at(-1);
    const { status = 200, continued } = message.saved;
    if (message.side === 'request') pairs.push({ request: message });
    else if (status < 200) continue;
    else if (last && !last.response && message.saved.headers && !continued) last.response = message;
    else pairs.push({ response: message });
  }
  return pairs;
}
