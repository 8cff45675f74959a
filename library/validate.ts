import { join } from 'node:path';
import { parseMediaType } from '../harness/index.ts';
import { judgeSaved, typesToName, Unrecognised, withSavedRules } from '../harness/saved/index.ts';
import { renderValidation } from '../reports/saved/files.ts';
import type { Validation } from '../schemas/validation.ts';
import { suites } from '../suites/index.ts';
import { readBytes } from './files/json-file.ts';
import { jsonText, prepareFolder, writeWhole } from './files/write.ts';
import { checkValues, selectionOf } from './options.ts';
import { type Contents, contentsOf } from './saved/forms.ts';
import { validationOf } from './saved/result.ts';
import { FLAGS, type Settings } from './settings/settings.ts';
import { didYouMean, UsageError } from './settings/usage.ts';

/** Node cannot hold a much longer text. */
export const MOST_MIB = 500;

/** The path of a file, or what such a file would hold. */
export type ValidateInput =
  | string
  | {
      /** Text or bytes in any form that a file can have. Any other value is taken for a JSON body. */
      body: unknown;
      /** In place of the option `type`. */
      type?: string;
      /** What findings call it. */
      name?: string;
    };

export interface ValidateOptions extends Pick<Settings, 'out' | 'failOn' | 'only' | 'skip' | 'maxBody'> {
  /** What each body with no headers is: a media type, or the name of a kind, such as `network-map`. */
  type?: string;
}

const OPTIONS = ['type', 'out', 'failOn', 'only', 'skip', 'maxBody'];

function checkType(type: unknown, known: string[]): void {
  if (typeof type === 'string' && known.includes(parseMediaType(type).type)) return;
  const hint = didYouMean(String(type), known) ?? `It takes one of: ${known.join(', ')}.`;
  throw new UsageError(`--type "${type}" is no media type of ALTO, and no kind of resource.`, hint);
}

function bytesOf(body: unknown): Buffer {
  if (body instanceof ArrayBuffer) return Buffer.from(body);
  if (body instanceof Uint8Array) return Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  return Buffer.from(typeof body === 'string' ? body : (JSON.stringify(body, null, 2) ?? ''));
}

function read(input: ValidateInput, at: number, knownTypes: string[], usualType?: string): Contents & { name: string } {
  if (typeof input === 'string')
    return { name: input, ...contentsOf(readBytes(input, 'file', MOST_MIB), input, usualType) };
  if (input?.body === undefined) throw new UsageError('An input is the path of a file, or an object with a "body".');
  const { body, name = `message ${at + 1}`, type = usualType } = input;
  if (type !== usualType) checkType(type, knownTypes);
  return { name, ...contentsOf(bytesOf(body), name, type) };
}

function asUsageError(error: unknown): never {
  if (!(error instanceof Unrecognised)) throw error;
  const { file, line, column } = error.saved.saved.start.positionAt(0);
  throw new UsageError(
    `${file}:${line}:${column}: we cannot tell what this is: ${error.message}.`,
    'Name its media type with --type.',
  );
}

/**
 * Judges saved messages, and contacts nothing. `gate.exitCode` of the result is the verdict on them, and on no server.
 * It rejects with a UsageError for a bad option, a file that cannot be read, or a body whose kind it cannot tell.
 */
export async function validate(
  inputs: ValidateInput | ValidateInput[],
  options: ValidateOptions = {},
): Promise<Validation> {
  const { type, ...settings } = options;
  const stranger = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (stranger) throw new UsageError(`There is no option "${stranger}".`, didYouMean(stranger, OPTIONS));
  checkValues(settings);
  const loaded = await withSavedRules(suites);
  const knownTypes = typesToName(loaded);
  if (type !== undefined) checkType(type, knownTypes);
  const { only, skip } = selectionOf(settings);
  const { out, maxBody = FLAGS.maxBody.fallback, failOn = 'must' } = settings;
  const files = [inputs].flat().map((input, at) => read(input, at, knownTypes, type));
  if (out !== undefined) prepareFolder(out);
  const groups = [files.flatMap(({ pairs }) => pairs), ...files.flatMap(({ apart = [] }) => apart)];
  const outcome = await judgeSaved(loaded, groups, maxBody * 2 ** 20).catch(asUsageError);
  const validation = validationOf(outcome, files, { only, skip, failOn });
  if (out === undefined) return validation;
  const reports = { 'result.json': jsonText(validation), ...renderValidation(validation) };
  for (const [name, content] of Object.entries(reports)) writeWhole(join(out, name), content);
  return validation;
}
