import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import type { FuzzCase } from '../../schemas/result.ts';
import { allChecks } from '../../suites/index.ts';
import { UsageError } from '../settings/usage.ts';
import { causeOf } from './json-file.ts';
import { readCase } from './results.ts';

const properties = allChecks.flatMap(({ property }) => property ?? []);

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

function jsonFilesIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => /^[^.].*\.json$/i.test(name));
    return names.sort().map((name) => join(folder, name));
  } catch (error) {
    throw new UsageError(`Cannot read the folder ${folder}: ${causeOf(error)}.`);
  }
}

/** One case file, or those in a folder. A report's folder stands for its `cases`. */
export function readCases(path: string): FuzzCase[] {
  if (!isFolder(path)) return [readCase(path, properties)];
  const folder = existsSync(join(path, 'result.json')) ? join(path, 'cases') : path;
  const files = isFolder(folder) ? jsonFilesIn(folder) : [];
  if (files.length === 0) throw new UsageError(`The folder ${path} holds no case file.`);
  // People rename the cases that they keep, and know them by those names.
  return files.map((file) => ({ ...readCase(file, properties), file: `cases/${basename(file)}` }));
}

export function needsDriver({ property: name }: FuzzCase): boolean {
  return properties.some((property) => property.name === name && property.needsDriver);
}

/** Whether the cases at `path` lie in the report in `out`, or are copies of some that it found. */
export function cameFrom(out: string, path: string, cases: FuzzCase[]): boolean {
  const record = ['result.json', 'matrix.md'].map((name) => join(out, name)).find((file) => existsSync(file));
  if (!record) return false;
  if ((realpathSync(path) + sep).startsWith(realpathSync(out) + sep)) return true;
  const text = readFileSync(record, 'utf8');
  return !text.includes('"replay": true') && cases.some(({ words }) => text.includes(JSON.stringify(words)));
}
