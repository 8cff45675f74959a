import { onTestFinished, vi } from 'vitest';

const { setInterval: realSetInterval, clearInterval: realClearInterval, performance: realPerformance } = globalThis;

/** Work in another thread, such as gzip, looks like a wait. So it has a real millisecond for each of these steps. */
const LONGEST_SKIP_MS = 20;

function skipToNextTimer(): void {
  const bound = setTimeout(() => {}, LONGEST_SKIP_MS);
  vi.advanceTimersToNextTimer();
  clearTimeout(bound);
}

/**
 * Until the test ends, timers run on a clock that leaps ahead while the process is idle, and crawls while it is busy.
 * So a wait is short, and a loaded machine causes no time-out. Both sides must be in this process, and the test must
 * not be concurrent.
 */
export function skipWaits(): void {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'performance'] });
  const timerNow = performance.now;
  let latest = 0;
  // What happens later has a later time, as on a real clock.
  performance.now = () => {
    latest = Math.max(timerNow(), latest + 1e-6);
    return latest;
  };
  performance.eventLoopUtilization = () => ({ idle: performance.now(), active: 0, utilization: 0 });
  let idleBefore = realPerformance.nodeTiming.idleTime;
  const ticker = realSetInterval(() => {
    const { idleTime } = realPerformance.nodeTiming;
    if (idleTime - idleBefore > 0.5) skipToNextTimer();
    else vi.advanceTimersByTime(1);
    idleBefore = idleTime;
  }, 1);
  onTestFinished(() => {
    realClearInterval(ticker);
    vi.useRealTimers();
  });
}
