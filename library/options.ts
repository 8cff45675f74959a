import { randomInt } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { type Hook, hasPrefix, isChosen, type Options, Origins } from '../harness/index.ts';
import type { State } from '../schemas/state.ts';
import { catalogue } from '../suites/index.ts';
import { accessOptions, parseUrl } from './access.ts';
import { readStateFile } from './files/state.ts';
import { writeWhole } from './files/write.ts';
import { checkPrefix } from './settings/prefixes.ts';
import { FLAGS, type Flag, flagName, flags, type Settings } from './settings/settings.ts';
import { didYouMean, UsageError } from './settings/usage.ts';

const QUICK_TIMEOUT = 2;
/** A run with one of these sees too little to speak for the whole server. */
const SHORTCUTS = ['quick', 'onlyFailed', 'resource'] as const;

function wanted({ type, min, above }: Flag, value: unknown): string | undefined {
  if (type === 'list')
    return Array.isArray(value) && value.every((item) => typeof item === 'string') ? undefined : 'a list of strings';
  if (type === 'switch') return typeof value === 'boolean' ? undefined : 'true or false';
  if (type === 'level') return value === 'must' || value === 'should' ? undefined : '"must" or "should"';
  if (type === 'text' || type === 'path') return typeof value === 'string' && value !== '' ? undefined : 'some text';
  const fits = typeof value === 'number' && (type === 'integer' ? Number.isSafeInteger(value) : Number.isFinite(value));
  if (fits && value >= (min ?? value) && value > (above ?? Number.NEGATIVE_INFINITY)) return undefined;
  const bound = above !== undefined ? ` above ${above}` : min !== undefined && min >= 0 ? `, ${min} or more` : '';
  return `${type === 'integer' ? 'a whole number' : 'a number'}${bound}`;
}

export function checkValues(settings: Settings): void {
  const known = [...Object.keys(FLAGS), 'inputs'];
  const stranger = Object.keys(settings).find((name) => !known.includes(name));
  if (stranger !== undefined) throw new UsageError(`There is no option "${stranger}".`, didYouMean(stranger, known));
  for (const [name, flag] of flags) {
    const expected = settings[name] === undefined ? undefined : wanted(flag, settings[name]);
    if (expected) throw new UsageError(`--${flagName(name)} needs ${expected}.`);
  }
}

export function selectionOf({
  only = [],
  skip = [],
  require = [],
  requireAll = [],
}: Settings): Pick<Options, 'only' | 'skip' | 'require' | 'requireAll'> {
  for (const [flag, prefixes] of Object.entries({ only, skip, require, 'require-all': requireAll }))
    for (const prefix of prefixes) checkPrefix(prefix, `--${flag}`);
  const chosen = catalogue.filter(({ id }) => isChosen(id, { only, skip }));
  if (chosen.length === 0) throw new UsageError('--only and --skip leave no requirement to judge.');
  const excluded = require.find((prefix) => !chosen.some(({ id }) => hasPrefix(id, prefix)));
  if (excluded) throw new UsageError(`--require "${excluded}" lies outside what --only and --skip choose.`);
  const musts = catalogue.filter(({ level, testable }) => level === 'MUST' && testable);
  for (const prefix of requireAll) {
    const leftOut = musts.find((must) => hasPrefix(must.id, prefix) && !chosen.includes(must));
    if (leftOut)
      throw new UsageError(`--require-all "${prefix}" needs ${leftOut.id}, which --only and --skip leave out.`);
  }
  return { only, skip, require, requireAll };
}

export function checkShortcuts(settings: Settings): void {
  const given = SHORTCUTS.filter((name) => (name === 'resource' ? settings.resource?.length : settings[name]));
  const [first] = given;
  if (first && settings.updateBaseline)
    throw new UsageError(`--update-baseline needs a run without --${flagName(first)}, which leaves checks out.`);
  const narrowing = given.find((name) => name !== 'quick');
  if (narrowing && settings.requireAll?.length)
    throw new UsageError(`--require-all needs a run without --${flagName(narrowing)}, which leaves checks out.`);
}

/** A URL that starts with one slash is a path on the target. */
function hookOf(name: string, home: URL, given?: string, command?: string): Hook | undefined {
  if (given && command) throw new UsageError(`Give either --${name} or --${name}-cmd, not both.`);
  if (given) {
    const url = /^\/(?!\/)/.test(given) ? home.origin + given : given;
    parseUrl(url, `--${name}`);
    return { url };
  }
  return command ? { command } : undefined;
}

/** Under a name of its own, so that a later run, which finds the server in our state, cannot overwrite it. */
function rescue(state: State, out: string | undefined): string {
  const name = `first-state-${new Date().toISOString().replace(/\D/g, '')}.json`;
  const save = (folder: string): string => {
    writeWhole(join(folder, name), JSON.stringify(state));
    return resolve(folder, name);
  };
  try {
    return save(out ?? tmpdir());
  } catch {
    return save(tmpdir());
  }
}

/** Checks how the settings fit together and reads every file but the baseline, before anything is sent. */
export function optionsFor(url: string, settings: Settings): Options {
  if (settings.updateBaseline && !settings.baseline) throw new UsageError('--update-baseline needs --baseline FILE.');
  const inMs = (seconds?: number): number | undefined => seconds && seconds * 1000;
  const { quick, resource = [] } = settings;
  const access = accessOptions(url, settings);
  const { home } = new Origins(access);
  const fuzzRuns = quick ? 0 : (settings.fuzzRuns ?? Number(FLAGS.fuzzRuns.fallback));
  return {
    ...access,
    ...selectionOf(settings),
    resources: resource.length > 0 ? resource : undefined,
    quick,
    onlyFailed: settings.onlyFailed,
    name: settings.name,
    failOn: settings.failOn ?? FLAGS.failOn.fallback,
    baseline: [],
    seed: settings.seed ?? randomInt(2 ** 31),
    timeoutMs: (settings.timeout ?? (quick ? QUICK_TIMEOUT : Number(FLAGS.timeout.fallback))) * 1000,
    waitMs: inMs(settings.wait) ?? 0,
    maxTimeMs: inMs(settings.maxTime),
    concurrency: settings.concurrency ?? Number(FLAGS.concurrency.fallback),
    rate: settings.rate,
    maxBodyBytes: (settings.maxBody ?? FLAGS.maxBody.fallback) * 2 ** 20,
    maxDirectories: settings.maxIrds ?? Number(FLAGS.maxIrds.fallback),
    inputs: settings.inputs ?? {},
    watchMs: inMs(settings.watch) ?? 0,
    trigger: hookOf('trigger', home, settings.trigger, settings.triggerCmd),
    driver: hookOf('driver', home, settings.driver, settings.driverCmd),
    dataset: settings.dataset === undefined ? undefined : readStateFile(settings.dataset),
    rescue: (state) => rescue(state, settings.out),
    fuzzRuns,
    fuzzTimeMs: fuzzRuns === 0 ? undefined : inMs(settings.fuzzTime),
  };
}
