import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '../../harness/run.ts';
import { HarFile } from '../../library/har/file.ts';
import { validate } from '../../library/index.ts';
import { optionsFor } from '../../library/options.ts';
import { startServer } from '../../reference/server.ts';
import { suites } from '../../suites/index.ts';

/** Runs the checks on a reference server, and gives the result of that and of validating the run's HAR file. */
export async function recorded(server, checks, { driven = false, signal = undefined, onProgress = undefined } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'alto-har-'));
  const path = join(folder, 'run.har');
  const { url, driverUrl, close } = await startServer(server);
  try {
    const options = optionsFor(url, { seed: 1, fuzzRuns: 0, timeout: 2, ...(driven && { driver: driverUrl }) });
    const traffic = new HarFile(path, options);
    const result = await run(suites, { ...options, direct: true, traffic, signal, onProgress }, checks);
    traffic.close();
    return { result, validation: await validate(path) };
  } finally {
    await close();
    rmSync(folder, { recursive: true });
  }
}

/** The requests of a run are bad on purpose, so only its responses count. */
export const inResponses = ({ findings }) => findings.filter(({ side }) => side === 'response');
