import { jsonDifference } from '../json/difference.ts';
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

function hasLongerList(value: unknown, than: unknown): boolean {
  if (Array.isArray(value)) return value.length > (Array.isArray(than) ? than.length : 0);
  return isObject(value) && Object.keys(value).some((key) => hasLongerList(value[key], member(than, key)));
}

/** Whether a request asks for more than the served one, in a member by which that is smaller than the refused one. */
export function isLarger(input: JsonObject, { served, refused }: { served: JsonObject; refused: JsonObject }): boolean {
  const cut = Object.keys(refused).filter((key) => jsonDifference(refused[key], served[key]));
  return cut.some(
    (key) => input[key] !== undefined && (served[key] === undefined || hasLongerList(input[key], served[key])),
  );
}
