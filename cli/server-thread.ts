import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { UsageError } from '../library/settings/usage.ts';
import type { RunningServer, ServerOptions } from '../reference/server.ts';
import type { ServerFlags } from './serve.ts';

interface Order {
  thread: string;
  flags: ServerFlags;
  more: ServerOptions;
}

type Started = Omit<RunningServer, 'close'> | Pick<UsageError, 'message' | 'hint'>;

/** The reference server in a thread of its own, so that it answers while the checks work. */
export async function startInThread(flags: ServerFlags, more: ServerOptions): Promise<RunningServer> {
  const order: Order = { thread: import.meta.url, flags, more };
  const worker = new Worker(new URL(import.meta.url), { workerData: order, execArgv: [] });
  const [started] = (await once(worker, 'message')) as [Started];
  if ('message' in started) throw new UsageError(started.message, started.hint);
  let crash: Error | undefined;
  worker.on('error', (error) => {
    crash = error;
  });
  const close = async (): Promise<void> => {
    await worker.terminate();
    if (crash) throw crash;
  };
  return { ...started, close };
}

async function start({ flags, more }: Order): Promise<Started> {
  const { startReference } = await import('./serve.ts');
  try {
    const { url, driverUrl } = await startReference(flags, more);
    return { url, driverUrl };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { message: error.message, hint: error.hint };
  }
}

if (!isMainThread && workerData?.thread === import.meta.url) parentPort?.postMessage(await start(workerData));
