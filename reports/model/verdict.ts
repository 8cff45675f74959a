import type { RequirementResult, Result } from '../../schemas/result.ts';
import { countsOf, isBaselined, isPartial, type Tone } from './outcome.ts';
import { plural } from './text.ts';

export interface Verdict {
  tone: Tone;
  label: string;
  detail: string;
}

const ACCESS_OPTION = /--(driver|trigger|watch|user|header|cert|allow-origin|map-origin)\b/;

export function isFiltered({ selection }: Result): boolean {
  const { only, skip, resources, quick, replay } = selection;
  return only.length + skip.length > 0 || resources !== undefined || quick === true || replay === true;
}

export function isIncomplete({ incomplete, aborted }: Result): boolean {
  return incomplete.length > 0 || aborted !== undefined;
}

/** Whether the gate holds this requirement against the server. */
export function failsGate(requirement: RequirementResult, { gate }: Result): boolean {
  const { status, level } = requirement;
  const gated = level === 'MUST' || (level === 'SHOULD' && gate.failOn === 'should');
  return gate.exitCode !== 0 && status === 'fail' && gated && !isBaselined(requirement);
}

/** What is left unsaid about the MUST rules, or nothing if each was seen in full. */
function unseenMusts(requirements: RequirementResult[]): string {
  const musts = requirements.filter(({ level, testable }) => level === 'MUST' && testable);
  const untested = musts.filter(({ status }) => status === 'untested');
  const locked = untested.filter(({ reason }) => ACCESS_OPTION.test(reason ?? '')).length;
  const partial = musts.filter(isPartial).length;
  const cause = locked === 0 ? '' : `${locked === untested.length ? '' : `, ${locked} of them`} for lack of access`;
  return sentences(
    untested.length > 0 && `${plural(untested.length, 'MUST rule')} stayed untested${cause}.`,
    partial > 0 && `${plural(partial, 'MUST rule was', 'MUST rules were')} tested only in part.`,
  );
}

function sentences(...parts: (string | false)[]): string {
  return parts.filter(Boolean).join(' ');
}

function tally(requirements: RequirementResult[]): string {
  const { fail, warning, error, pass } = countsOf(requirements);
  const known = requirements.filter(isBaselined).length;
  const counts = [
    fail > 0 && plural(fail, 'failure'),
    warning > 0 && plural(warning, 'warning'),
    error > 0 && `${plural(error, 'error')} of the suite`,
    `${pass} passed`,
  ];
  return sentences(
    `${counts.filter(Boolean).join(', ')}.`,
    known > 0 && `The baseline covers ${plural(known, 'broken rule')}.`,
    unseenMusts(requirements),
  );
}

/** How the server stands with one RFC. A baseline excuses a failure at the gate, but not here. */
export function rfcVerdict(requirements: RequirementResult[], result: Result): Verdict {
  const counts = countsOf(requirements);
  const verdict = (tone: Tone, label: string, detail = tally(requirements)): Verdict => ({ tone, label, detail });
  const filtered = isFiltered(result);
  if (requirements.length === 0) return verdict('untested', 'Not run', 'None of its rules was chosen.');
  if (counts.fail > 0) return verdict('fail', 'Fails');
  if (result.aborted) return verdict('untested', 'Not judged', 'There was nothing to judge.');
  if (counts.error > 0) return verdict('error', 'Not fully judged');
  if (counts.pass + counts.warning === 0) {
    if (counts.untested > 0 || counts['not-applicable'] === 0) {
      return verdict('untested', 'Untested', sentences('No rule could be tested.', unseenMusts(requirements)));
    }
    const { only, skip, resources, replay } = result.selection;
    return only.length + skip.length > 0 || resources || replay
      ? verdict('not-applicable', 'Chosen part not offered', 'The server does not offer what was chosen.')
      : verdict('not-applicable', 'Not offered', 'The server does not offer it.');
  }
  if (isIncomplete(result)) return verdict('untested', 'Incomplete');
  const unseen = unseenMusts(requirements) !== '';
  const passes = result.selection.quick ? 'Quick checks pass' : 'Chosen rules pass';
  const label = (filtered ? passes : 'Passes') + (unseen ? ' where tested' : '');
  if (counts.warning > 0) return verdict('warning', `${label}, with warnings`);
  return verdict(filtered || unseen ? 'partial' : 'pass', label);
}

/** The verdict of the gate, worded so that only a whole and clean run reads as a plain pass. */
export function runVerdict(result: Result): Verdict {
  const { requirements, gate, aborted } = result;
  const narrowing = result.selection.quick ? 'quick' : 'filtered';
  const scope = [isIncomplete(result) && 'incomplete', isFiltered(result) && narrowing].filter(Boolean).join(', ');
  const verdict = (tone: Tone, label: string): Verdict => ({ tone, label, detail: tally(requirements) });
  if (aborted) return { tone: 'error', label: 'Could not judge', detail: 'There was nothing to judge.' };
  if (gate.exitCode === 1) return verdict('fail', scope ? `Failed (${scope} run)` : 'Failed');
  if (gate.exitCode !== 0) return verdict('error', scope ? `Could not judge (${scope} run)` : 'Could not judge');
  if (isIncomplete(result)) return verdict('untested', `No verdict (${scope} run)`);
  const counts = countsOf(requirements);
  const unseen = unseenMusts(requirements) !== '';
  const label =
    (scope ? `${result.selection.quick ? 'Quick' : 'Filtered'} run passed` : 'Passed') +
    (unseen ? ' where tested' : '');
  if (counts.fail > 0) return verdict('warning', `${label}, with known failures`);
  if (counts.warning > 0) return verdict('warning', `${label}, with warnings`);
  return verdict(scope || unseen ? 'partial' : 'pass', label);
}
