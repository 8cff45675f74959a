import type { RequirementResult, Result } from '../../schemas/result.ts';
import { blockedCounts } from '../model/causes.ts';
import { exercisedFacts, nameOf } from '../model/facts.ts';
import { isBaselined, outcomeOf, problemsOf } from '../model/outcome.ts';
import { oneLine, plural } from '../model/text.ts';
import { describeFailure } from './failure.ts';
import { listingLines } from './listing.ts';
import { nextStep } from './next-step.ts';
import { type Paint, paintFor } from './paint.ts';
import { gateLines, rfcLines, verdictLine } from './summary.ts';
import { untestedLines } from './untested.ts';

export interface TerminalStyle {
  colour: boolean;
  /** List every requirement. */
  verbose?: boolean;
  /** Where the case files are, for the commands that replay them. */
  folder?: string;
}

/** A screen holds 25 lines, and with a failure we take 40. The command line adds one, and one for each failure. */
const LINES = { pass: 24, failure: 38 };
const MOST_CAUSES = 8;

/** Among equals, what blocks most comes first. */
function mostUsefulFirst({ requirements }: Result, blocked: Map<string, number>): RequirementResult[] {
  const blockedBy = ({ id }: RequirementResult): number => blocked.get(id) ?? 0;
  return problemsOf(requirements.toSorted((a, b) => blockedBy(b) - blockedBy(a)));
}

function knownLines(known: RequirementResult[], paint: Paint): string[] {
  if (known.length === 0) return [];
  return [paint.tone('warning', `! In the baseline, and still broken: ${known.map(({ id }) => id).join(', ')}`)];
}

export function renderTerminal(result: Result, { colour, verbose = false, folder }: TerminalStyle): string {
  const { tool, exercised, seed, requests, durationMs, access } = result;
  const paint = paintFor(colour);
  const blocked = blockedCounts(result);
  const problems = mostUsefulFirst(result, blocked);
  const known = verbose ? [] : problems.filter(isBaselined);
  const failures = problems
    .filter((problem) => !known.includes(problem))
    .flatMap((problem) => {
      const style = { folder, brief: !verbose, blocked: blocked.get(problem.id) };
      const [heading = '', ...details] = describeFailure(problem, result, style);
      return ['', paint.strong(outcomeOf(problem), heading), ...details];
    });
  const facts = verbose && exercised ? exercisedFacts(exercised) : [];
  const top = [
    paint.strong(undefined, `${tool.name} ${tool.version}: ${nameOf(result)}`),
    ...(verbose ? listingLines(result, paint) : []),
    ...failures,
    '',
    ...facts.map(([name, value]) => paint.dim(`${name}: ${value}`)),
    ...knownLines(known, paint),
  ];
  const bottom = [
    ...gateLines(result, !verbose),
    ...rfcLines(result, paint),
    verdictLine(result, paint),
    oneLine(`Next: ${nextStep(result, problems)}`),
    paint.dim(`${plural(requests, 'request')} in ${(durationMs / 1000).toFixed(1)} s, access ${access}, seed ${seed}.`),
  ];
  const left = (problems.length > known.length ? LINES.failure : LINES.pass) - top.length - bottom.length;
  // Several failures fill more than a screen anyway.
  const room = problems.length - known.length > 1 ? MOST_CAUSES : Math.min(left, MOST_CAUSES);
  const untested = verbose ? [] : untestedLines(result, room, paint);
  return `${[...top, ...untested, ...bottom].join('\n')}\n`;
}
