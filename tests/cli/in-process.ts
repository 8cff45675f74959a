import { vi } from 'vitest';
import { complain } from '../../cli/complain.ts';
import type { Ended } from './command.ts';

/** Runs the code behind a command as the program would, without the cost of a new process. */
export async function captured(command: () => Promise<number> | number): Promise<Ended> {
  const output = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => {
      output[name] += text;
      return true;
    }),
  );
  let code: number;
  try {
    code = await command();
  } catch (error) {
    code = complain(error);
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return { code, ...output };
}
