import type { Access, Exercised, FuzzCase, Result } from '../../schemas/result.ts';
import { clip, plural, shellWord, some } from './text.ts';

export type Fact = [name: string, value: string];

const ACCESS: Record<Access, string> = {
  'read-only': 'read-only (no data was changed)',
  watch: 'watch (the server’s own changes)',
  trigger: 'trigger (changes on request)',
  driver: 'driver (the suite set the data)',
};

export function nameOf({ target }: Result): string {
  return clip(target.name || target.url, 200);
}

/** In UTC, so that a report reads the same wherever it is drawn. */
export function dateOf({ startedAt }: Result): string {
  const date = new Date(startedAt);
  return Number.isNaN(date.getTime()) ? startedAt : `${date.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}

export function secondsOf(milliseconds: number): string {
  return (milliseconds / 1000).toFixed(3);
}

export function factsOf(result: Result): Fact[] {
  const { target, seed, access, requests, durationMs, gate, tool } = result;
  return [
    ['Target', clip(target.url, 500)],
    ['Date', dateOf(result)],
    ['Access', ACCESS[access]],
    ['Seed', String(seed)],
    ['Run', `${plural(requests, 'request')} in ${(durationMs / 1000).toFixed(1)} s`],
    ['Gate', `fails on ${gate.failOn === 'should' ? 'MUST and SHOULD' : 'MUST'}; exit code ${gate.exitCode}`],
    ['Suite', `${tool.name} ${tool.version}`],
  ];
}

export function exercisedFacts({ cases, changes, updates, dropped }: Exercised): Fact[] {
  const list = (counts: Record<string, number>): string => {
    const items = Object.entries(counts).map(([name, count]) => `${name} (${count})`);
    return some(items, 30) || 'none';
  };
  return [
    ['Cases run', list(cases)],
    ['Changes made', list(changes)],
    ['Updates received', list(updates)],
    ['Cases dropped', dropped > 0 ? `${dropped}, since the server could not hold their state` : 'none'],
  ];
}

/** What a generated case found can be seen mended only by a run that has cases of that property. */
export function ranCasesOf(property: string, { exercised }: Result): boolean {
  return (exercised?.cases[property] ?? 0) > 0;
}

export function caseSummary({ seed, steps, shrunk, property }: FuzzCase): string {
  return `${property}, seed ${seed}, ${plural(steps, 'step')}${shrunk ? '' : ', not fully shrunk'}`;
}

/** A result of an earlier release holds no options. */
export function replayCommand({ file }: FuzzCase, { target, replayCommand: parts }: Result): string {
  const { program, arguments: rest } = parts ?? { program: 'alto-conformance', arguments: shellWord(target.url) };
  return `${program} replay ${shellWord(file.replace(/^-/, './-'))} ${rest}`;
}
