import type { RequirementResult, Result } from '../../schemas/result.ts';
import { dateOf, nameOf } from '../model/facts.ts';
import { foldersOf } from '../model/folders.ts';
import { isBaselined, isPartial, outcomeOf, type Tone, WORDS } from '../model/outcome.ts';
import { rfcsOf } from '../model/sections.ts';
import { anchorOf, clip } from '../model/text.ts';
import { rfcVerdict, runVerdict, type Verdict } from '../model/verdict.ts';

export interface Column {
  name: string;
  folder: string;
  /** The path of its report.html. */
  report: string;
  result: Result;
}

export interface Cell {
  tone: Tone;
  word: string;
  /** Absent where the run left the requirement out. */
  href?: string;
  /** The first finding, or the reason. */
  hint?: string;
}

export interface Row {
  id: string;
  level: string;
  summary: string;
  cells: Cell[];
}

export interface Matrix {
  columns: Column[];
  /** The verdict of each run, then of each RFC. */
  verdicts: { name: string; cells: Verdict[] }[];
  facts: { name: string; cells: string[] }[];
  differing: Row[];
  agreeing: Row[];
}

const NOT_RUN: Cell = { tone: 'untestable', word: 'not run' };

function columnsOf(results: Result[]): Column[] {
  const names = results.map(nameOf);
  const folders = foldersOf(results);
  return results.map((result, index) => {
    const name = nameOf(result);
    const shared = names.indexOf(name) !== names.lastIndexOf(name);
    const folder = folders[index] as string;
    return { name: shared ? `${name} (${index + 1})` : name, folder, report: `${folder}/report.html`, result };
  });
}

function cellOf(requirement: RequirementResult | undefined, report: string): Cell {
  if (!requirement) return NOT_RUN;
  const tone = outcomeOf(requirement);
  const remark = isBaselined(requirement) ? ' (known)' : isPartial(requirement) ? ' (in part)' : '';
  const hint = clip(requirement.findings[0]?.message ?? requirement.reason ?? '', 160);
  return { tone, word: WORDS[tone] + remark, href: `${report}#${anchorOf(requirement.id)}`, hint };
}

function datasetRows(columns: Column[]): Row[] {
  if (!columns.some(({ result }) => result.dataset)) return [];
  const cells = columns.map(({ result: { dataset }, report }): Cell => {
    return dataset ? { tone: dataset.status, word: WORDS[dataset.status], href: `${report}#dataset` } : NOT_RUN;
  });
  return [{ id: 'dataset', level: '', summary: 'The server holds the agreed data set', cells }];
}

/** Runs may have chosen different requirements, so their union is put back in the order of the sections. */
function unionOf(results: Result[]): RequirementResult[] {
  const longestFirst = results.map(({ requirements }) => requirements).sort((a, b) => b.length - a.length);
  const union = new Map(longestFirst.flat().map((requirement) => [requirement.id, requirement]));
  const place = ({ id }: RequirementResult): number[] => (id.split('/', 2).join('.').match(/\d+/g) ?? []).map(Number);
  return [...union.values()].sort((a, b) => {
    const left = place(a);
    const right = place(b);
    const steps = left.map((number, index) => number - (right[index] ?? -1));
    return steps.find((step) => step !== 0) ?? left.length - right.length;
  });
}

/** Broken rules lead. A difference that only one silent server makes says least, so it comes last. */
function urgency({ cells }: Row): number {
  const has = (tone: Tone): boolean => cells.some((cell) => cell.tone === tone);
  if (has('fail')) return 0;
  if (has('warning')) return 1;
  return has('pass') && has('not-applicable') ? 2 : 3;
}

export function matrixOf(results: Result[]): Matrix {
  const columns = columnsOf(results);
  const union = unionOf(results);
  const indexes = results.map(({ requirements }) => new Map(requirements.map((entry) => [entry.id, entry])));
  const requirementRows = union
    .filter(({ id }) => indexes.some((index) => index.get(id)?.testable))
    .map(({ id, level, summary }): Row => {
      return { id, level, summary, cells: columns.map(({ report }, at) => cellOf(indexes[at]?.get(id), report)) };
    });
  const rows = [...datasetRows(columns), ...requirementRows].sort((a, b) => urgency(a) - urgency(b));
  // One server that was down, or one filtered run, would otherwise make every row differ.
  const differs = ({ cells }: Row): boolean => {
    const judged = cells.filter((cell, at) => cell !== NOT_RUN && !results[at]?.aborted);
    return judged.some(({ tone }) => tone !== judged[0]?.tone);
  };
  const rfcs = rfcsOf(union).map(({ key, name }) => ({
    name,
    cells: results.map((result) => {
      return rfcVerdict(rfcsOf(result.requirements).find((rfc) => rfc.key === key)?.requirements ?? [], result);
    }),
  }));
  return {
    columns,
    verdicts: [{ name: 'Run', cells: results.map(runVerdict) }, ...rfcs],
    facts: [
      { name: 'Target', cells: results.map(({ target }) => clip(target.url, 200)) },
      { name: 'Date', cells: results.map(dateOf) },
      { name: 'Access', cells: results.map(({ access, seed }) => `${access}, seed ${seed}`) },
    ],
    differing: rows.filter(differs),
    agreeing: rows.filter((row) => !differs(row)),
  };
}
