import type { Example, Exchange, RequirementResult, TimelineEntry } from '../../schemas/result.ts';
import { shorten } from '../json/values.ts';
import type { Evidence } from './flaws.ts';
import type { Passes } from './observations.ts';

/** Nearly every rule has an example, so each is kept small. */
const BODY = 1000;
const ENTRIES = 8;
const ENTRY_TEXT = 300;

function cutShort({ request, response, curl }: Exchange): Exchange {
  if (!response || response.body.length <= BODY) return { request, response, curl };
  return { request, response: { ...response, body: response.body.slice(0, BODY), truncated: true }, curl };
}

/** Where one event was judged: that one, after what led to it, without the updates of other substreams. */
function tellingEntries(timeline: TimelineEntry[]): TimelineEntry[] {
  const at = timeline.findIndex(({ culprit }) => culprit);
  const own = timeline[at]?.substream;
  if (at < 0) return timeline;
  const untilJudged = timeline.slice(0, at + 1);
  const ours = untilJudged.filter(({ substream }) => substream === undefined || substream === own);
  // A rule about order rests on the event before, whichever substream that had.
  return untilJudged.filter((entry, index) => ours.includes(entry) || index === at - 1);
}

function exampleOf(resource: string, { exchange, timeline = [] }: Evidence): Example {
  const entries = tellingEntries(timeline)
    .slice(-ENTRIES)
    .map(({ culprit: _, ...entry }) => ({ ...entry, text: shorten(entry.text, ENTRY_TEXT) }));
  return { resource, exchange: cutShort(exchange), ...(entries.length > 0 && { timeline: entries }) };
}

/** What lets a reader check a pass. The shortest request is the easiest to read. */
export function evidenceForPass(passedOn: Map<string, Passes>): Pick<RequirementResult, 'timesSeen' | 'example'> {
  let timesSeen = 0;
  let best: { resource: string; evidence: Evidence; size: number } | undefined;
  for (const [resource, { count, evidence }] of passedOn) {
    timesSeen += count;
    if (!evidence) continue;
    const size = evidence.exchange.request.body?.length ?? 0;
    if (!best || size < best.size || (size === best.size && resource < best.resource))
      best = { resource, evidence, size };
  }
  return { timesSeen, ...(best && { example: exampleOf(best.resource, best.evidence) }) };
}
