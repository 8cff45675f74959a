import type { HeaderList } from '../../schemas/result.ts';
import { type Head, headerValues } from '../http/messages.ts';
import { shorten } from '../json/values.ts';

/** The signs that an answer may come from a cache, and so be lawfully older than others. */
export interface Caching {
  /** Such as "Cache-Control: max-age=300". */
  description: string;
  /** How long a cache can go on giving this answer. */
  remainingMs: number;
}

const first = (head: Head, name: string): string | undefined => headerValues(head.headers, name)[0]?.trim();

function secondsIn(directives: string, name: string): number | undefined {
  const [, seconds] = new RegExp(`(?:^|,)\\s*${name}="?(\\d+)`, 'i').exec(directives) ?? [];
  return seconds === undefined ? undefined : Number(seconds);
}

/** In seconds, as a shared cache computes it (RFC 9111, 4.2.1). Undefined if the answer states none. */
function lifetimeOf(head: Head, directives: string): number | undefined {
  if (/(^|,)\s*(no-store|no-cache|private)\s*(,|$)/i.test(directives)) return 0;
  const expires = first(head, 'expires');
  const now = Date.parse(first(head, 'date') ?? '') || Date.now();
  const untilExpiry = expires === undefined ? undefined : Math.max(0, (Date.parse(expires) - now) / 1000 || 0);
  const lifetime = secondsIn(directives, 's-maxage') ?? secondsIn(directives, 'max-age') ?? untilExpiry;
  return lifetime === undefined ? undefined : lifetime + (secondsIn(directives, 'stale-while-revalidate') ?? 0);
}

/** A cache that reports a hit, and no lifetime, can keep its answer for any time. */
function reportedHit(head: Head): Caching | undefined {
  const isHit = ([name, value]: HeaderList[number]): boolean =>
    /^(\w+-)*cache(-status)?$/i.test(name) && /(\b|_)(hit|stale|updating)\b/i.test(value);
  const [name, value = ''] = head.headers.find(isHit) ?? [];
  return name ? { description: `${name}: ${shorten(value, 80)}`, remainingMs: Number.POSITIVE_INFINITY } : undefined;
}

export function cachingOf(head: Head): Caching | undefined {
  const lifetime = lifetimeOf(head, headerValues(head.headers, 'cache-control').join(','));
  const age = Number.parseInt(first(head, 'age') ?? '', 10);
  if (!lifetime && Number.isNaN(age)) return reportedHit(head);
  // A cache that keeps an answer past any stated lifetime follows a rule that we cannot see.
  const overdue = age > (lifetime ?? 0);
  const remaining = overdue ? Number.POSITIVE_INFINITY : (lifetime ?? 0) - (age || 0) + 1;
  const signs = ['Cache-Control', 'Expires', 'Age'].flatMap((name) => {
    const value = first(head, name.toLowerCase());
    return value === undefined || (name === 'Age' && lifetime) ? [] : `${name}: ${shorten(value, 80)}`;
  });
  return { description: signs.join('; '), remainingMs: remaining * 1000 };
}

export function mayBeCached(resource: string, { description }: Caching): string {
  return (
    `${resource} differs from newer answers, and may come from a cache (${description}): ` +
    'give a URL that bypasses the cache, or a --timeout that outlasts it.'
  );
}
