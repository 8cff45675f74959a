import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UsageError } from '../settings/usage.ts';
import { causeOf } from './json-file.ts';

/** Node's recursive mkdir never returns where a folder exists and takes no new ones, as /proc does. */
function makeFolder(path: string): void {
  const parent = dirname(path);
  if (parent !== path && !existsSync(parent)) makeFolder(parent);
  try {
    mkdirSync(path);
  } catch (error) {
    if (!existsSync(path) || !statSync(path).isDirectory()) throw error;
  }
}

/** Fails before the run, and not after it, if the reports would have nowhere to go. */
export function prepareFolder(path: string): void {
  try {
    makeFolder(resolve(path));
    accessSync(path, constants.W_OK);
  } catch (error) {
    throw new UsageError(`Cannot write to the folder ${path}: ${causeOf(error)}.`);
  }
}

/** The same for a file that is written while the run goes on. */
export function prepareFile(path: string, inputs: (string | undefined)[]): void {
  if (inputs.some((input) => input !== undefined && resolve(input) === resolve(path)))
    throw new UsageError(`Cannot write ${path}: the run reads that file.`);
  prepareFolder(dirname(path));
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false)
    throw new UsageError(`Cannot write ${path}: it is no plain file.`);
}

/** Writes a file whole or not at all. A link is followed, and the permissions stay. */
export function writeWhole(path: string, content: string): void {
  prepareFolder(dirname(path));
  const target = existsSync(path) ? realpathSync(path) : path;
  const draft = `${target}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, content, { mode: statSync(target, { throwIfNoEntry: false })?.mode });
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new UsageError(`Cannot write ${path}: ${causeOf(error)}.`);
  }
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
