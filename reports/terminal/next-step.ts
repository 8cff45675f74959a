import type { RequirementResult, Result } from '../../schemas/result.ts';
import { isBaselined } from '../model/outcome.ts';
import { failsGate, isFiltered } from '../model/verdict.ts';

const OPTION = /--(?:driver|trigger|watch|user|allow-origin|map-origin|config|fuzz-runs|timeout|max-body|max-irds)\b/g;

function waysToTestMore({ requirements }: Result): string | undefined {
  const open = requirements.filter(({ testable, status, gaps }) => testable && (status === 'untested' || gaps));
  if (open.length === 0) return undefined;
  const reasons = open.flatMap(({ reason = '', gaps = [] }) => [reason, ...gaps.map((gap) => gap.reason)]).join(' ');
  const options = [...new Set(reasons.match(OPTION))];
  const ways = [
    reasons.includes('Blocked by') && 'fix the failures that block other checks',
    options.length > 0 && `use ${options.join(', ')}`,
    reasons.includes('give an https URL') && 'give an https URL',
  ].filter(Boolean);
  return ways.length > 0 ? `to test more, ${ways.join('; ')}.` : 'nothing to fix, and no option would test the rest.';
}

function narrowingOptions({ selection: { only, skip, resources, quick, onlyFailed } }: Result): string {
  const given = [
    quick && '--quick',
    onlyFailed && '--only-failed',
    only.length > 0 && !onlyFailed && '--only',
    skip.length > 0 && '--skip',
    resources && '--resource',
  ];
  return given.filter(Boolean).join(' and ');
}

/** `problems` has the most useful first. */
export function nextStep(result: Result, problems: RequirementResult[]): string {
  const { replay } = result.selection;
  const fix = ({ id }: RequirementResult): string =>
    `fix ${id}, and ${replay ? 'replay again' : 'run again with --only-failed'}.`;
  const failure = problems.find((problem) => failsGate(problem, result));
  if (failure) return fix(failure);
  if (problems.some(({ status }) => status === 'error')) return 'please report the error, which is a fault of ours.';
  if (result.gate.exitCode !== 0) return 'mend what the notice above names, and run again.';
  const warning = problems.find((problem) => !isBaselined(problem));
  if (warning) return fix(warning);
  if (replay) return 'for a full verdict, judge the whole server.';
  if (isFiltered(result)) return `for a full verdict, run without ${narrowingOptions(result)}.`;
  return waysToTestMore(result) ?? 'nothing to fix, and nothing left to test.';
}
