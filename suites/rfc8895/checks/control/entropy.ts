/** A clock in nanoseconds and a counter can look like this many random bits. */
const CLOCK_AND_COUNTER_BITS = 48;
/** A random place takes at least this many values in our samples. */
const RANDOM_VALUES = 4;

function alphabetOf(text: string): number {
  if (/^\d*$/.test(text)) return 10;
  if (/^[\da-f]*$/i.test(text)) return 16;
  return /^[\da-z]*$/.test(text) || /^[\dA-Z]*$/.test(text) ? 36 : 64;
}

function bitsOf(texts: string[]): number {
  const length = Math.max(...texts.map((text) => text.length));
  const padded = texts.map((text) => text.padStart(length, '0'));
  const columns = Array.from({ length }, (_, at) => new Set(padded.map((text) => text[at])));
  const varying = columns.filter(({ size }) => size > 1);
  const alphabet = alphabetOf(varying.flatMap((column) => [...column]).join(''));
  const enough = Math.min(RANDOM_VALUES, Math.ceil(texts.length / 4) + 1);
  const bits = varying.reduce((sum, { size }) => sum + Math.log2(size >= enough ? alphabet : size), 0);
  const rising = padded.every((text, at) => at === 0 || text >= (padded[at - 1] as string));
  // What only ever rises is led by a clock or a counter, and counts only if it has more than those explain.
  return rising && bits < CLOCK_AND_COUNTER_BITS ? 0 : bits;
}

/** An estimate of the random bits in URIs that were issued in this order. */
export function varyingBits(uris: string[]): number {
  const cuts = [/[^\da-z]/i, /[/?&=.]/].map((separator) => uris.map((uri) => uri.split(separator)));
  const parts = cuts.find((cut) => cut.every(({ length }) => length === cut[0]?.length)) ?? uris.map((uri) => [uri]);
  return (parts[0] ?? []).reduce((sum, _, at) => sum + bitsOf(parts.map((each) => each[at] as string)), 0);
}
