import type { Selection } from '../../schemas/result.ts';
import { list } from '../json/values.ts';
import type { Site } from '../resources/site.ts';
import type { Options } from '../runtime/options.ts';
import type { RuleObservations } from '../verdicts/observations.ts';
import { Aborted } from '../verdicts/outcomes.ts';

/** A part of a resource has a name such as "updates (control)". */
export function isChosenResource(name: string, { resources }: Pick<Options, 'resources'>): boolean {
  return resources?.some((id) => name === id || name.startsWith(`${id} (`)) ?? true;
}

/** An ID that matches nothing would otherwise give a run that passes by testing less. */
export function assertListed(site: Site, { resources = [] }: Options): void {
  const unknown = resources.filter((id) => !site.find(id));
  if (unknown.length === 0) return;
  const listed = site.resources.map(({ id }) => id);
  const hint = site.partial?.message ?? `It lists ${list(listed, 30) || 'none'}.`;
  throw new Aborted(`The server lists no resource ${list(unknown)} (--resource).`, hint);
}

/** Whether a rule has anything to say, once all that is about other resources is forgotten. */
export function wasObserved({ passedOn, flaws, gaps, errors }: RuleObservations): boolean {
  return passedOn.size + flaws.size + gaps.size + errors.size > 0;
}

export function selectionOf({ only, skip, resources, quick, onlyFailed }: Options): Selection {
  return { only, skip, ...(resources && { resources }), ...(quick && { quick }), ...(onlyFailed && { onlyFailed }) };
}
