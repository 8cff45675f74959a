import type { Result } from '../../schemas/result.ts';
import type { Tone } from './outcome.ts';
import { plural, some } from './text.ts';
import { isFiltered } from './verdict.ts';

/** Something about the run as a whole, which no requirement's status tells. */
export interface Notice {
  kind: 'aborted' | 'incomplete' | 'warning' | 'unrestored' | 'filtered' | 'unmet' | 'stale' | 'dataset';
  tone: Tone;
  title: string;
  lines: string[];
}

function datasetNotice({ status, reason, findings }: NonNullable<Result['dataset']>): Notice {
  const kind = 'dataset';
  const why = reason ? [reason] : [];
  if (status === 'pass') return { kind, tone: 'pass', title: 'The server holds the agreed data set', lines: why };
  if (status === 'untested') return { kind, tone: 'untested', title: 'The data set could not be checked', lines: why };
  const lines = [...why, ...findings.map(({ resource, message }) => `${resource}: ${message}`)];
  return { kind, tone: 'fail', title: 'The server does not hold the agreed data set', lines };
}

function whatWasLeftOut({ selection, requirements }: Result): string {
  const { only, skip, resources, quick, onlyFailed, replay } = selection;
  const listsIds = only.length > 0 && !onlyFailed && !replay;
  const choosesRules = only.length + skip.length > 0 || resources || replay;
  return [
    replay && 'Only stored cases were replayed.',
    onlyFailed && 'Only what failed or warned in the run before (--only-failed).',
    listsIds && `Only ${some(only, 20)}.`,
    skip.length > 0 && `Without ${some(skip, 20)}.`,
    resources && `Only on ${some(resources, 20)} (--resource).`,
    quick && 'Without generated cases and the wait for a keep-alive, and with a short time-out by default (--quick).',
    choosesRules && `This report covers ${plural(requirements.length, 'requirement')} and says nothing about the rest.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function noticesOf(result: Result): Notice[] {
  const { aborted, unrestored, gate, dataset } = result;
  const notices: Notice[] = [];
  const add = (kind: Notice['kind'], tone: Tone, title: string, lines: string[]): void => {
    if (lines.length > 0) notices.push({ kind, tone, title, lines });
  };
  if (aborted) add('aborted', 'error', 'The run was aborted', [aborted.message, aborted.hint]);
  const incomplete = result.incomplete.filter((reason) => reason !== aborted?.message);
  add('incomplete', 'error', 'The run is incomplete', incomplete);
  add('warning', 'warning', 'Warnings about the run', result.warnings ?? []);
  if (unrestored) {
    add('unrestored', 'error', "The server's data was not put back", [
      unrestored.reason,
      `Its first state is saved in ${unrestored.file}`,
    ]);
  }
  if (isFiltered(result)) add('filtered', 'partial', 'The run is filtered', [whatWasLeftOut(result)]);
  const unmet = gate.unmet.map(({ prefix, reason }) => `${prefix}: ${reason}`);
  add('unmet', 'fail', 'A required part is missing or untested', unmet);
  const stale = gate.stale.map(({ id, resource }) => `${id} on ${resource}`);
  add('stale', 'fail', 'Baseline entries now pass: remove them, or use --update-baseline', stale);
  if (dataset) notices.push(datasetNotice(dataset));
  return notices;
}
