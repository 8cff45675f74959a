import { distance } from 'fastest-levenshtein';

/** The user's mistake: a wrong option, or a bad config, baseline or state file. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
  readonly hint?: string;

  constructor(message: string, hint?: string) {
    super(message);
    this.hint = hint;
  }
}

/** A question that names the nearest candidate, if one is near enough. */
export function didYouMean(text: string, candidates: Iterable<string>): string | undefined {
  let best = { candidate: '', cost: Math.max(2, text.length / 3) + 0.5 };
  for (const candidate of candidates) {
    const cost = distance(text.slice(0, 200).toLowerCase(), candidate.toLowerCase());
    if (cost < best.cost) best = { candidate, cost };
  }
  return best.candidate ? `Did you mean "${best.candidate}"?` : undefined;
}
