import { gated, type Options, run } from '../harness/index.ts';
import type { Result } from '../schemas/result.ts';
import { suites } from '../suites/index.ts';
import { readBaseline, updateBaseline } from './files/baseline.ts';
import { prepareFolder } from './files/write.ts';
import { optionsFor } from './options.ts';
import type { Settings } from './settings/settings.ts';

/** What a caller can set besides the user's settings. */
export type Extras = Partial<Pick<Options, 'signal' | 'onProgress' | 'direct' | 'replay'>>;

export interface Job {
  options: Options;
  run: (extras?: Extras) => Promise<Result>;
}

/** Throws any usage error now, so that nothing is sent unless the whole job can be done. */
export function prepare(url: string, settings: Settings): Job {
  const given = optionsFor(url, settings);
  const path = settings.baseline;
  const baseline = path === undefined ? { known: [] } : readBaseline(path, settings.updateBaseline === true);
  const options = { ...given, baseline: baseline.known };
  if (settings.out !== undefined) prepareFolder(settings.out);
  return {
    options,
    async run(extras) {
      const result = await run(suites, { ...options, ...extras });
      if (path === undefined || !settings.updateBaseline || result.aborted) return result;
      return gated(result, { ...options, baseline: updateBaseline(path, baseline, result) });
    },
  };
}
