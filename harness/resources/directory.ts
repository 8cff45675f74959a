import type { Reply } from '../http/messages.ts';
import { repeatedWithin } from '../json/repeated-keys.ts';
import type { Recorder } from '../verdicts/recorder.ts';
import { entriesIn } from './entries.ts';
import type { Protocol } from './protocol.ts';
import type { Directory } from './resource.ts';

/** Judges the body of an IRD as JSON, and finds its entries. */
export function directoryIn(
  name: string,
  { url, body, evidence }: Pick<Reply, 'url' | 'body' | 'evidence'>,
  { directory: kind }: Protocol,
  recorder: Recorder,
): Directory {
  const parsed = kind.parse(body, { recorder });
  const json = kind.read(parsed.json, { recorder }).data;
  const repeatedIds = repeatedWithin('resources', parsed.repeated?.paths).flatMap((keys) =>
    keys.length === 1 ? keys : [],
  );
  return { name, url, json, entries: entriesIn(json), repeatedIds, evidence };
}
