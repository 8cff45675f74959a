import { type JsonObject, member, type Resource, stringsIn } from '../../../harness/index.ts';
import { inputOf, maxTypesOf, requestIn } from '../../rfc8189/index.ts';
import { calendarTypesOf } from './calendars.ts';

const namesPids = (input: JsonObject): boolean =>
  ['srcs', 'dsts'].every((side) => stringsIn(member(input, 'pids', side)).length > 0);

/** One request for update streams, always for a few pairs. Where it can, it has a single cost beside the calendar. */
export function followedRequests(
  resource: Resource,
  input: JsonObject,
  { sample }: { sample: JsonObject },
): JsonObject[] {
  const types = calendarTypesOf(resource).filter(({ mode }) => mode === 'numerical');
  const few = [input, sample].find((each) => each.endpoints || namesPids(each));
  if (types.length === 0 || !few) return [];
  const returned = types.slice(0, maxTypesOf(resource) > 1 ? 2 : 1);
  const request = { returned, multi: returned.length > 1, rest: requestIn(few).rest };
  return [{ ...inputOf(request), calendared: returned.map((_, at) => at === 0) }];
}
