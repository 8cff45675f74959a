import type { TimelineEntry } from '../../schemas/result.ts';
import { secondsOf } from '../model/facts.ts';
import { clip, plural } from '../model/text.ts';
import type { Detail } from './detail.ts';
import { type Html, html } from './markup.ts';
import { badge, scroller } from './parts.ts';

const KINDS: Record<TimelineEntry['kind'], { sign: string; word: string }> = {
  data: { sign: '●', word: 'data' },
  control: { sign: '◆', word: 'control event' },
  comment: { sign: '○', word: 'comment' },
  request: { sign: '►', word: 'our request' },
  change: { sign: '▲', word: 'change of data' },
  end: { sign: '■', word: 'end of stream' },
};
const SUBSTREAM_LANES = 12;

/** The entries that lead up to the culprit, and a few after it. */
function windowOf(timeline: TimelineEntry[], size: number): [from: number, to: number] {
  const culprit = timeline.findIndex((entry) => entry.culprit);
  const end = culprit < 0 ? timeline.length : Math.max(size, culprit + 1 + Math.floor(size / 4));
  const to = Math.min(end, timeline.length);
  return [Math.max(0, to - size), to];
}

/** The suite's lane, the stream's own, and one for each substream. A substream may have any name, even "stream". */
function lanesOf(entries: TimelineEntry[]): { names: string[]; laneOf: (entry: TimelineEntry) => number } {
  const substreams = [...new Set(entries.flatMap(({ substream }) => substream ?? []))];
  const own = substreams.slice(0, SUBSTREAM_LANES).map((name) => clip(name, 24));
  return {
    names: ['suite', 'stream', ...own, ...(substreams.length > own.length ? ['others'] : [])],
    laneOf: ({ kind, substream }) => {
      if (kind === 'request' || kind === 'change') return 0;
      return substream === undefined ? 1 : 2 + Math.min(substreams.indexOf(substream), SUBSTREAM_LANES);
    },
  };
}

export function timelineView(timeline: TimelineEntry[], detail: Detail): Html {
  const [from, to] = windowOf(timeline, detail.entries);
  const entries = timeline.slice(from, to);
  const { names, laneOf } = lanesOf(entries);
  const row = (entry: TimelineEntry): Html => {
    const { at, kind, substream, type, text, culprit } = entry;
    const lane = laneOf(entry);
    const dot = html`<td><span aria-hidden="true">${KINDS[kind].sign}</span></td>`;
    const about = [substream, type].flatMap((part) => (part ? ` · ${clip(part, 80)}` : []));
    return html`<tr${culprit && html` class="culprit"`}><td>${secondsOf(at)}</td>
      ${names.map((_, index) => (index === lane ? dot : html`<td></td>`))}
      <td>${culprit && badge('fail', 'rule broken here')} <b>${KINDS[kind].word}</b><small>${about}</small>
      <code>${clip(text, culprit ? detail.text : Math.min(detail.text / 2, 300))}</code></td></tr>`;
  };
  const skipped = (count: number, when: string): Html | false =>
    count > 0 && html`<p class="muted">${plural(count, `${when} entry is`, `${when} entries are`)} in result.json.</p>`;
  const heads = names.map(
    (name, index) => html`<th scope="col"><span>${index < 2 ? html`<i>${name}</i>` : name}</span></th>`,
  );
  const table = html`<table class="timeline${names.length > 6 && ' crowded'}">
    <thead><tr><th scope="col">Seconds</th>${heads}<th scope="col">What happened</th></tr></thead>
    <tbody>${entries.map(row)}</tbody></table>`;
  return html`<h5>Timeline</h5>${skipped(from, 'earlier')}${scroller('Timeline', table)}
    ${skipped(timeline.length - to, 'later')}`;
}
