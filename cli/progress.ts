import type { Progress } from '../harness/index.ts';
import { oneLine } from '../reports/terminal.ts';

const REDRAW_MS = 80;
/** Off a terminal, a long run gives a plain line now and then, so that a CI job is seen to be alive. */
const LOG_MS = 10_000;

export function wantsColour(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY === true && TERM !== 'dumb';
}

/** Shows progress on standard error until `stop` is called. */
export function showProgress(label = ''): { update: (progress: Progress) => void; stop: () => void } {
  const { stderr } = process;
  const live = stderr.isTTY === true && process.env.TERM !== 'dumb';
  const start = performance.now();
  let latest: Progress = { done: 0, total: 0, failures: 0, activity: 'reading the IRD' };
  const draw = (): void => {
    const { done, total, failures, activity } = latest;
    const seconds = ((performance.now() - start) / 1000).toFixed(live ? 1 : 0);
    const line = oneLine(`${label}${seconds} s  ${done}/${total} checks, ${failures} failing  ${activity}`);
    stderr.write(live ? `\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K` : `${line}\n`);
  };
  const timer = setInterval(draw, live ? REDRAW_MS : LOG_MS).unref();
  return {
    update(progress) {
      latest = progress;
    },
    stop() {
      clearInterval(timer);
      if (live) stderr.write('\r\x1b[K');
    },
  };
}
