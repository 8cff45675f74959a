import type { Failure, Progress } from '../harness/index.ts';
import { SIGNS } from '../reports/model/outcome.ts';
import { clip, oneLine } from '../reports/model/text.ts';
import { paintFor } from '../reports/terminal/paint.ts';

const REDRAW_MS = 80;
/** Off a terminal, a long run gives a plain line now and then, so that a CI job is seen to be alive. */
const LOG_MS = 10_000;

export function wantsColour(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY === true && TERM !== 'dumb';
}

/** Runs that go side by side share one, and are told apart by their labels. */
export interface ProgressDisplay {
  update: (progress: Progress, label?: string) => void;
  announce: (failure: Failure, label?: string) => void;
  /** Makes way for other output. */
  clear: () => void;
  finish: (label?: string) => void;
  stop: () => void;
}

const STARTING: Progress = { done: 0, total: 0, failures: 0, activity: 'reading the IRD' };

function describe(running: Map<string, Progress>): string {
  const all = running.size > 0 ? [...running] : [['', STARTING] as const];
  const parts = all.map(([label, { done, total, failures, activity }]) => {
    const counts = `${label}${done}/${total} checks, ${failures} failing`;
    return all.length > 1 ? counts : `${counts}  ${activity}`;
  });
  return parts.join('; ');
}

/** Shows progress on standard error until `stop` is called. */
export function showProgress(): ProgressDisplay {
  const { stderr } = process;
  const live = stderr.isTTY === true && process.env.TERM !== 'dumb';
  const paint = paintFor(wantsColour(stderr));
  const start = performance.now();
  const running = new Map<string, Progress>();
  const draw = (): void => {
    const seconds = ((performance.now() - start) / 1000).toFixed(live ? 1 : 0);
    const line = oneLine(`${seconds} s  ${describe(running)}`);
    stderr.write(live ? `\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K` : `${line}\n`);
  };
  const clear = (): void => {
    if (live) stderr.write('\r\x1b[K');
  };
  const timer = setInterval(draw, live ? REDRAW_MS : LOG_MS).unref();
  return {
    clear,
    update(progress, label = '') {
      running.set(label, progress);
    },
    announce({ id, level, resource, message }, label = '') {
      const tone = level === 'MUST' ? 'fail' : 'warning';
      clear();
      const what = oneLine(`${clip(resource, 100)}: ${clip(message, 160)}`);
      stderr.write(`${oneLine(label)}${paint.tone(tone, `${SIGNS[tone]} ${id}`)}  ${what}\n`);
    },
    finish(label = '') {
      running.delete(label);
      clear();
    },
    stop() {
      clearInterval(timer);
      clear();
    },
  };
}

export async function withProgress<T>(work: (progress: ProgressDisplay) => Promise<T>): Promise<T> {
  const progress = showProgress();
  try {
    return await work(progress);
  } finally {
    progress.stop();
  }
}
