import { dirname, resolve } from 'node:path';
import { isObject, type JsonObject, type Path, show } from '../../harness/index.ts';
import schema from '../../schemas/config.schema.json' with { type: 'json' };
import { flagName, flags, type Settings } from '../settings/settings.ts';
import { JsonFile } from './json-file.ts';

export type Target = Settings & { url?: string };

export interface Config {
  /** What applies to every target. */
  common: Target;
  /** Read only when asked for, so that one target's missing secret does not stop a run of another. */
  targets: Map<string, () => Target>;
}

function expand(file: JsonFile, text: string, at: Path): string {
  return text.replace(/\$(\$?)\{(\w+)\}/g, (whole, escaped: string, name: string) => {
    const value = escaped ? whole.slice(1) : process.env[name];
    if (value === undefined) throw file.complaint(at, `the environment variable ${name} is not set.`);
    return value;
  });
}

/** The value is not repeated, since the wrong variable may hold a secret. */
function expandNumber(file: JsonFile, text: string, at: Path): number {
  const expanded = expand(file, text, at).trim();
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(expanded)) return Number(expanded);
  throw file.complaint(at, `${show(text)} does not give a number.`, 'Write it like 5 or 0.5, with no unit.');
}

function readTarget(file: JsonFile, json: JsonObject, at: Path): Target {
  const target: JsonObject = {};
  if (typeof json.url === 'string') target.url = expand(file, json.url, [...at, 'url']);
  if (json.inputs) target.inputs = json.inputs;
  for (const [setting, { type, value: placeholder }] of flags) {
    const key = flagName(setting);
    const value = json[key];
    // A shell expands the variables of a command itself, and safely.
    const read = (text: string): string => (placeholder === 'command' ? text : expand(file, text, [...at, key]));
    if (value === undefined) continue;
    if (type === 'list') target[setting] = [value as string].flat().map(read);
    else if (type === 'path') target[setting] = resolve(dirname(file.path), read(value as string));
    else if (typeof value !== 'string') target[setting] = value;
    else if (type === 'number' || type === 'integer') target[setting] = expandNumber(file, value, [...at, key]);
    else target[setting] = read(value);
  }
  return target;
}

export function readConfig(path: string): Config {
  const file = new JsonFile(path, 'config file', 16);
  const json = file.as<JsonObject>(schema);
  const named = Object.entries(isObject(json.targets) ? json.targets : {});
  return {
    common: readTarget(file, json, []),
    targets: new Map(
      named.map(([name, own]) => [name, () => ({ name, ...readTarget(file, own as JsonObject, ['targets', name]) })]),
    ),
  };
}

const RIVALS = [
  ['driver', 'driverCmd'],
  ['trigger', 'triggerCmd'],
  ['fuzzRuns', 'fuzzTime'],
] as const;

/** Later settings win. Headers and inputs add up, and every other list is replaced. */
export function layered(...layers: Target[]): Target {
  const merged: Target = {};
  for (const layer of layers) {
    const contested = RIVALS.filter((pair) => pair.some((name) => layer[name] !== undefined));
    for (const name of contested.flat()) delete merged[name];
    const header = [...(merged.header ?? []), ...(layer.header ?? [])];
    Object.assign(merged, layer, { header, inputs: { ...merged.inputs, ...layer.inputs } });
  }
  return merged;
}
