import { maskerFor } from '../http/secrets.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import type { Session } from './context.ts';
import { isChosen } from './runner.ts';
import { isChosenResource } from './selection.ts';

/** What reaches the run's observations has outlasted every repetition, so the user can hear of it at once. */
export function announceFailures(session: Pick<Session, 'options' | 'observations' | 'levelOf'>): void {
  const { options, observations, levelOf } = session;
  // A replay keeps only some of what it sees.
  if (!options.onFailure || options.replay) return;
  const mask = maskerFor(options);
  const announced = new Set<RequirementId>();
  observations.onFailure = (id, resource, { message }) => {
    const level = levelOf(id);
    if (!level || announced.has(id) || !isChosen(id, options) || !isChosenResource(resource, options)) return;
    if (options.baseline.some((known) => known.requirement === id && known.resource === resource)) return;
    announced.add(id);
    options.onFailure?.({ id, level, resource: mask(resource), message: mask(message) });
  };
}
