import { layered, readConfig, type Target } from '../library/files/config.ts';
import { type Job, prepare } from '../library/job.ts';
import { FLAGS, type Settings } from '../library/settings/settings.ts';
import { didYouMean, UsageError } from '../library/settings/usage.ts';

export type RunFlags = Settings & { config?: string; target?: string[] };

/** A target, with the place in a config file that it comes from. */
export type ChosenTarget = Target & { out: string; source?: { config: string; key?: string } };

/** The command line wins over a target's own settings, and those over the config file's. */
export function targetsOf(
  url: string | undefined,
  { config: path, target: names, ...given }: RunFlags,
): ChosenTarget[] {
  const config = path === undefined ? undefined : readConfig(path);
  const known = [...(config?.targets.keys() ?? [])];
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`No config file names the target "${unknown}".`, didYouMean(unknown, known));
  const chosen = [...new Set(names ?? (url === undefined ? known : []))];
  if (url !== undefined && chosen.length > 1) throw new UsageError('A URL cannot stand for several targets.');
  const keys = chosen.length > 0 ? chosen : [undefined];
  return keys.map((key) => {
    const own = key === undefined ? undefined : config?.targets.get(key)?.();
    const target = layered(config?.common ?? {}, own ?? {}, given, url === undefined ? {} : { url });
    const source = path === undefined ? undefined : { config: path, key };
    return { ...target, out: target.out ?? FLAGS.out.fallback, source };
  });
}

export function jobFor({ url, source: _, ...settings }: ChosenTarget): Job {
  if (url === undefined)
    throw new UsageError('No URL was given.', 'For example: alto-conformance http://127.0.0.1:8080/directory');
  return prepare(url, settings);
}
