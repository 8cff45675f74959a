import type { FuzzCase, RequirementResult, Result, Status } from '../../schemas/result.ts';
import { catalogue } from '../../suites/index.ts';

export interface Replayed {
  replay: FuzzCase;
  result: Result;
}

/** A rule passes only if it passed in every case that bears on it. */
const WORST_FIRST: Status[] = ['fail', 'error', 'untested', 'not-applicable', 'pass'];

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);
const distinct = (texts: string[]): string[] => [...new Set(texts)];

function mergeRule(all: RequirementResult[]): RequirementResult[] {
  const [worst] = WORST_FIRST.flatMap((status) => all.filter((each) => each.status === status));
  if (!worst) return [];
  const findings = all.flatMap((each) => each.findings);
  const gaps = all.flatMap((each) => each.gaps ?? []);
  const passedOn = distinct(all.flatMap((each) => each.passedOn ?? [])).filter(
    (resource) => !findings.some((finding) => finding.resource === resource),
  );
  return [
    {
      ...worst,
      findings,
      passedOn: passedOn.length > 0 ? passedOn : undefined,
      gaps: gaps.length > 0 ? gaps : undefined,
      timesSeen: worst.timesSeen && sum(all.map((each) => each.timesSeen ?? 0)),
      durationMs: sum(all.map((each) => each.durationMs ?? 0)),
    },
  ];
}

function mergeCounts(all: Record<string, number>[]): Record<string, number> {
  const names = distinct(all.flatMap(Object.keys)).sort();
  return Object.fromEntries(names.map((name) => [name, sum(all.map((counts) => counts[name] ?? 0))]));
}

/** One result for the replays of several cases. Its gate has yet to be drawn. */
export function mergeReplays(replayed: Replayed[], skipped: number): Omit<Result, 'gate'> {
  const results = replayed.map(({ result }) => result);
  const { gate: _, ...first } = results[0] as Result;
  const verdicts = results.flatMap(({ requirements }) => requirements);
  const requirements = catalogue.flatMap(({ id }) => mergeRule(verdicts.filter((each) => each.id === id)));
  const incomplete = replayed.flatMap(({ replay, result }) => result.incomplete.map((why) => `${replay.file}: ${why}`));
  if (skipped > 0) incomplete.push(`The run ended before ${skipped} of its cases.`);
  const warnings = distinct(results.flatMap((result) => result.warnings ?? []));
  const exercised = results.flatMap((result) => result.exercised ?? []);
  return {
    ...first,
    durationMs: sum(results.map(({ durationMs }) => durationMs)),
    requests: sum(results.map(({ requests }) => requests)),
    selection: { ...first.selection, only: requirements.map(({ id }) => id) },
    incomplete,
    warnings: warnings.length > 0 ? warnings : undefined,
    requirements,
    exercised: {
      cases: mergeCounts(exercised.map(({ cases }) => cases)),
      changes: mergeCounts(exercised.map(({ changes }) => changes)),
      updates: mergeCounts(exercised.map(({ updates }) => updates)),
      dropped: sum(exercised.map(({ dropped }) => dropped)),
    },
    unrestored: results.find(({ unrestored }) => unrestored)?.unrestored,
  };
}
