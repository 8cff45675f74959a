import type { TimelineEntry } from '../../schemas/result.ts';
import { shorten } from '../json/values.ts';

const KEPT = 400;
const BEFORE = 12;
const AFTER = 4;
const OF_THE_SUBSTREAM = 3;
const TEXT = 500;

/** What happened on a stream, with our own requests and changes among it. The oldest entries give way in a long run. */
export class Timeline {
  private readonly start = performance.now();
  private entries: TimelineEntry[] = [];
  /** Excerpts that still take what comes next, since that often explains what came before. */
  private growing: { excerpt: TimelineEntry[]; room: number }[] = [];

  add(entry: Omit<TimelineEntry, 'at'>): TimelineEntry {
    // A slice would keep the whole of a large event alive.
    const text = entry.text.length > TEXT ? Buffer.from(shorten(entry.text, TEXT)).toString() : entry.text;
    const added = { at: Math.round(performance.now() - this.start), ...entry, text };
    if (added.kind === 'comment' && this.entries.at(-1)?.kind === 'comment' && this.entries.at(-2)?.kind === 'comment')
      this.entries.pop();
    this.entries.push(added);
    if (this.entries.length > 2 * KEPT) this.entries = this.entries.slice(-KEPT);
    for (const each of this.growing) each.excerpt.push(added);
    this.growing = this.growing.filter((each) => --each.room > 0);
    return added;
  }

  /** The latest entries. With a substream, its own last events and our changes come first, however long ago. */
  excerpt(culprit?: TimelineEntry, substream?: string): TimelineEntry[] {
    const own = this.entries.filter((entry) => substream !== undefined && entry.substream === substream);
    const ours = this.entries.filter(({ kind }) => kind === 'change' || kind === 'request');
    const chosen = new Set([
      ...own.slice(-OF_THE_SUBSTREAM),
      ...ours.slice(-OF_THE_SUBSTREAM),
      ...this.entries.slice(-BEFORE),
      culprit,
    ]);
    const excerpt = this.entries
      .filter((entry) => chosen.has(entry))
      .map((entry) => (entry === culprit ? { ...entry, culprit: true } : entry));
    if (this.growing.length < KEPT) this.growing.push({ excerpt, room: AFTER });
    return excerpt;
  }
}
