import { hasPrefix } from '../../harness/index.ts';
import { catalogue } from '../../suites/index.ts';
import { didYouMean, UsageError } from './usage.ts';

export function hintForId(text: string): string {
  const ids = catalogue.map(({ id }) => id);
  const [slug] = text.split('/').slice(-1);
  const sameSlug = ids.find((id) => id.endsWith(`/${slug}`));
  const sections = ids.flatMap((id) => [id.split('/', 1).join(), id.split('/', 2).join('/')]);
  const guess = didYouMean(text, [...sections, ...ids]) ?? (sameSlug && `Did you mean "${sameSlug}"?`);
  return `${guess ?? 'An ID looks like rfc7285/11.2.2/complete.'} "alto-conformance requirements" lists them all.`;
}

/** A prefix that matches nothing would otherwise give a run that passes by testing nothing. */
export function checkPrefix(prefix: string, what: string): void {
  if (catalogue.some(({ id }) => hasPrefix(id, prefix))) return;
  throw new UsageError(`${what} "${prefix}" matches no requirement.`, hintForId(prefix));
}
