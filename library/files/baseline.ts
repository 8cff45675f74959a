import { existsSync } from 'node:fs';
import { isGated, type KnownFailure, nowPasses } from '../../harness/index.ts';
import schema from '../../schemas/baseline.schema.json' with { type: 'json' };
import type { Result } from '../../schemas/result.ts';
import { catalogue } from '../../suites/index.ts';
import { hintForId } from '../settings/prefixes.ts';
import { UsageError } from '../settings/usage.ts';
import { JsonFile } from './json-file.ts';
import { jsonText, writeWhole } from './write.ts';

export interface Baseline {
  $schema?: string;
  format?: 1;
  known: KnownFailure[];
}

export function readBaseline(path: string, mayBeNew: boolean): Baseline {
  if (!existsSync(path)) {
    if (mayBeNew) return { known: [] };
    throw new UsageError(
      `Cannot read the baseline ${path}: there is no such file.`,
      'Add --update-baseline to make it.',
    );
  }
  const file = new JsonFile(path, 'baseline', 16);
  const baseline = file.as<Baseline>(schema);
  for (const [index, { requirement }] of baseline.known.entries()) {
    if (catalogue.some(({ id }) => id === requirement)) continue;
    throw file.complaint(
      ['known', index, 'requirement'],
      `there is no requirement "${requirement}".`,
      hintForId(requirement),
    );
  }
  return baseline;
}

/** Adds what fails the run and drops what now passes. Reasons, and entries that were not tested, stay. */
export function updateBaseline(path: string, { $schema, known }: Baseline, result: Result): KnownFailure[] {
  const failing = result.requirements
    .filter((requirement) => isGated(requirement, result.gate.failOn))
    .flatMap(({ id, findings }) =>
      [...new Set(findings.filter((each) => !each.known).map(({ resource }) => resource))].map((resource) => ({
        requirement: id,
        resource,
      })),
    );
  // Not by the catalogue's order or a locale, which can change between releases and machines.
  const key = ({ requirement, resource }: KnownFailure): string => `${requirement}\n${resource}`;
  const entries = [...known.filter((entry) => !nowPasses(entry, result)), ...failing].sort((a, b) =>
    key(a) < key(b) ? -1 : Number(key(a) > key(b)),
  );
  writeWhole(path, jsonText({ $schema, format: 1, known: entries }));
  return entries;
}
