import { isFamily, parsePrefix, show } from '../../harness/index.ts';
import schema from '../../schemas/state.schema.json' with { type: 'json' };
import type { State } from '../../schemas/state.ts';
import { JsonFile } from './json-file.ts';

export function readStateFile(path: string): State {
  const file = new JsonFile(path, 'state file', 500);
  const { maps } = file.as<State>(schema);
  if (Object.keys(maps).length === 0) throw file.complaint(['maps'], '"maps" holds no network map.');
  for (const [id, { 'network-map': pids, costs = {} }] of Object.entries(maps)) {
    for (const [pid, group] of Object.entries(pids)) {
      for (const [type, prefixes] of Object.entries(group)) {
        const at = prefixes.findIndex((text) => !isFamily(type) || !parsePrefix(type, text));
        if (at >= 0)
          throw file.complaint(
            ['maps', id, 'network-map', pid, type, at],
            `${show(prefixes[at])} is not an ${type} prefix.`,
          );
      }
    }
    for (const [metric, table] of Object.entries(costs)) {
      for (const [src, row] of Object.entries(table)) {
        const stranger = [src, ...Object.keys(row)].find((pid) => !Object.hasOwn(pids, pid));
        if (stranger !== undefined)
          throw file.complaint(['maps', id, 'costs', metric, src], `the network map has no PID ${show(stranger)}.`);
      }
    }
  }
  return { maps };
}
