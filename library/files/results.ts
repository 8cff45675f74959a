import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { member } from '../../harness/index.ts';
import { foldersOf, renderOverview, renderReports } from '../../reports/index.ts';
import schema from '../../schemas/result.schema.json' with { type: 'json' };
import type { FuzzCase, Result } from '../../schemas/result.ts';
import { UsageError } from '../settings/usage.ts';
import { JsonFile } from './json-file.ts';
import { jsonText, writeWhole } from './write.ts';

function checkFormat({ json, path }: JsonFile): void {
  if (member(json, 'subject') === 'saved messages')
    throw new UsageError(`${path} comes from "validate", and says nothing about a server.`);
  const format = member(json, 'format');
  if (typeof format === 'number' && format > 1) {
    throw new UsageError(`${path} has format ${format}, and this release reads format 1.`, 'Use a newer release.');
  }
}

export function readResult(path: string): Result {
  const file = new JsonFile(path, 'result', 256);
  checkFormat(file);
  return file.as<Result>(schema);
}

export function readCase(path: string, properties: { name: string; schema: object }[]): FuzzCase {
  const file = new JsonFile(path, 'case file', 64);
  checkFormat(file);
  const found = file.as<FuzzCase>(schema.definitions.case);
  const { schema: input } = properties.find(({ name }) => name === found.property) ?? {};
  if (!input) throw file.complaint(['property'], `there is no property "${found.property}".`);
  const { definitions, ...shape } = input as { definitions?: object };
  file.as({ type: 'object', definitions, properties: { input: shape } });
  return found;
}

function recordsOf(result: Result): [string, string][] {
  const cases = result.requirements.flatMap(({ findings }) => findings.flatMap((finding) => finding.case ?? []));
  // The name comes from a file that anyone could have edited.
  const safe = cases.filter(({ file }) => /^cases\/[\w-][\w.-]*\.json$/.test(file));
  return [['result.json', jsonText(result)], ...safe.map((each): [string, string] => [each.file, jsonText(each)])];
}

/** The record comes first, so that a report which cannot be drawn loses nothing. */
export function writeReports(result: Result, folder: string): void {
  for (const [name, content] of recordsOf(result)) writeWhole(join(folder, name), content);
  for (const [name, content] of Object.entries(renderReports(result))) writeWhole(join(folder, name), content);
}

/** The files at the top of an event. They link into the folders of `foldersOf`. */
export function writeOverview(results: Result[], folder: string): void {
  for (const [name, content] of Object.entries(renderOverview(results))) writeWhole(join(folder, name), content);
}

export function writeMatrix(results: Result[], folder: string): void {
  const folders = foldersOf(results);
  for (const [index, result] of results.entries()) writeReports(result, join(folder, folders[index] as string));
  writeOverview(results, folder);
}

export function holdsMatrix(folder: string): boolean {
  return existsSync(join(folder, 'matrix.md'));
}

/** The results of the matrix in a folder, in the order of its columns. Other folders beside it are no part of it. */
export function readMatrix(folder: string): Result[] {
  if (!holdsMatrix(folder)) return [];
  const links = readFileSync(join(folder, 'matrix.md'), 'utf8').matchAll(/\]\(([\w-]+)\/report\.html\)/g);
  const paths = new Set([...links].map(([, name = '']) => join(folder, name, 'result.json')));
  return [...paths].filter((path) => existsSync(path)).map(readResult);
}
