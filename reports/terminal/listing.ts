import type { RequirementResult, Result } from '../../schemas/result.ts';
import { outcomeOf, SIGNS } from '../model/outcome.ts';
import { rfcsOf, sectionsOf } from '../model/sections.ts';
import { clip, oneLine } from '../model/text.ts';
import type { Paint } from './paint.ts';

function row(requirement: RequirementResult, paint: Paint): string[] {
  const { id, level, summary, reason, gaps: [gap] = [] } = requirement;
  const outcome = outcomeOf(requirement);
  const line = `  ${paint.tone(outcome, SIGNS[outcome])} ${paint.dim(level.padEnd(6))} ${oneLine(id)}  ${paint.dim(summary)}`;
  const partly = outcome === 'pass' && gap && `Not fully on ${gap.resource}: ${gap.reason}`;
  const why = outcome === 'untested' ? reason : partly;
  return why ? [line, `           ${paint.tone('untested', clip(why, 400))}`] : [line];
}

/** Every testable requirement of each RFC that the server offers. */
export function listingLines({ requirements }: Result, paint: Paint): string[] {
  return rfcsOf(requirements).flatMap((rfc) => {
    const tested = rfc.requirements.filter(({ testable }) => testable);
    if (tested.every(({ status }) => status === 'not-applicable')) return [];
    return sectionsOf(tested).flatMap((section) => [
      '',
      paint.strong(undefined, `${rfc.name}, ${section.name} ${section.topic}`),
      ...section.requirements.flatMap((requirement) => row(requirement, paint)),
    ]);
  });
}
