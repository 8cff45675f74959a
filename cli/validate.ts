import { join } from 'node:path';
import { UsageError } from '../library/settings/usage.ts';
import { MOST_MIB, type ValidateInput, type ValidateOptions, validate } from '../library/validate.ts';
import { oneLine } from '../reports/model/text.ts';
import { validationForTerminal } from '../reports/saved/terminal.ts';
import { wantsColour } from './progress.ts';

async function standardInput(): Promise<ValidateInput> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    if (size > MOST_MIB * 2 ** 20) throw new UsageError(`The input is larger than our limit of ${MOST_MIB} MiB.`);
    chunks.push(chunk);
  }
  return { name: '<stdin>', body: Buffer.concat(chunks) };
}

export async function validateCommand(paths: string[], options: ValidateOptions): Promise<number> {
  const inputs: ValidateInput[] = [];
  for (const path of new Set(paths)) inputs.push(path === '-' ? await standardInput() : path);
  const validation = await validate(inputs, options);
  process.stdout.write(validationForTerminal(validation, wantsColour(process.stdout)));
  if (options.out !== undefined) process.stdout.write(`${oneLine(`Reports: ${join(options.out, 'report.html')}`)}\n`);
  return validation.gate.exitCode;
}
