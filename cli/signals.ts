/** The first signal ends the run in order, with the data put back and the reports written. */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  let firstAt = 0;
  const interrupt = (): void => {
    // npm passes on the Ctrl-C that we also get from the terminal, so one press can arrive twice.
    if (controller.signal.aborted && performance.now() - firstAt > 500) process.exit(3);
    if (controller.signal.aborted) return;
    firstAt = performance.now();
    process.stderr.write('\nStopping. Press Ctrl-C again to quit without the reports.\n');
    controller.abort();
  };
  for (const name of signals) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of signals) process.off(name, interrupt);
  }
}
