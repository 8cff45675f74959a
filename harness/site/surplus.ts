import { isObject, type JsonObject, list, member, show } from '../json/values.ts';

function differencesAt(path: string[], refused: unknown, served: unknown): string[] {
  const name = `"${path.join('/')}"`;
  if (JSON.stringify(refused) === JSON.stringify(served)) return [];
  if (refused === undefined) return [`no ${name}`];
  if (isObject(refused) && isObject(served)) {
    const keys = [...new Set([...Object.keys(refused), ...Object.keys(served)])];
    return keys.flatMap((key) => differencesAt([...path, key], member(refused, key), member(served, key)));
  }
  if (!Array.isArray(refused) || !Array.isArray(served)) return [`${show(refused, 80)} as ${name}`];
  const extra = refused.filter((item) => !served.includes(item)).map((item) => show(item));
  const among = extra.length > 0 ? `, among them ${list(extra, 3)}` : '';
  return [`${refused.length} elements in ${name} (not ${served.length}${among})`];
}

/** Says what a refused request had that a served one lacked, as a clause to add to the finding. */
export function surplusOver(served: JsonObject, refused: JsonObject): string {
  const differences = differencesAt([], refused, served);
  return differences.length > 0 ? `. Unlike one that was served, it had ${differences.slice(0, 4).join(' and ')}` : '';
}

const lengthOf = (value: unknown): number => (Array.isArray(value) ? value.length : 0);

/** Whether a request names more PIDs or endpoints than another, in any one list. */
export function isLarger(input: JsonObject, than: JsonObject): boolean {
  const paths = ['pids', 'endpoints'].flatMap((name) => [[name], [name, 'srcs'], [name, 'dsts']]);
  const filtered = input.pids !== undefined && than.pids === undefined;
  return filtered || paths.some((path) => lengthOf(member(input, ...path)) > lengthOf(member(than, ...path)));
}
