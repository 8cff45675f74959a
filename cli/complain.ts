import { UsageError } from '../library/settings/usage.ts';
import { oneLine } from '../reports/model/text.ts';

export function printProblem(message: string, hint?: string): void {
  process.stderr.write(`error: ${oneLine(message)}\n${hint ? `${oneLine(hint)}\n` : ''}`);
}

/** Says what went wrong, and gives the exit code. */
export function complain(error: unknown): number {
  if (error instanceof UsageError) {
    printProblem(error.message, error.hint);
    return 2;
  }
  printProblem(
    `A fault of ours ended the run: ${error}`,
    'Please report it. ALTO_CONFORMANCE_DEBUG=1 shows where it happened.',
  );
  if (process.env.ALTO_CONFORMANCE_DEBUG) console.error(error);
  return 3;
}
