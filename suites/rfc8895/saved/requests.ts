// The rules that bind clients which open and control streams.
import type { Path, RequirementId, Resource } from '../../../harness/index.ts';
import { isObject, member, misshapen, pointer, show, stringsIn } from '../../../harness/index.ts';
import type { SavedExchange, SavedInput, SavedSession } from '../../../harness/saved/index.ts';
import { judgeInnerInput } from '../../../harness/saved/index.ts';
import { judgeResourceId } from '../../rfc7285/index.ts';
import { expectErrorFor } from '../../rfc7285/saved/index.ts';
import { STREAM_MEDIA } from '../resources/media-types.ts';
import { updateStream } from '../resources/update-stream.ts';

const REQUEST = 'rfc8895/6.5/client-request';
const MEMBERS = [
  { name: 'resource-id', type: 'string', required: true },
  { name: 'tag', type: 'string' },
  { name: 'incremental-changes', type: 'boolean' },
];

/** If we cannot tell, it may be a control request. */
export function opensStream({ resource, response }: SavedExchange): boolean {
  return resource !== undefined || response?.mediaType === STREAM_MEDIA.stream;
}

export function judgeCarried(
  id: unknown,
  service: Resource | undefined,
  path: Path,
  saved: SavedInput,
  rule: RequirementId,
): boolean {
  if (!service || typeof id !== 'string' || service.uses.length === 0) return true;
  return saved.recorder.that(rule, service.uses.includes(id), () => ({
    message: `${show(service.id)} does not have ${show(id)} in "uses"`,
    expected: `one of ${show(service.uses, 300)}`,
    path: pointer(path),
  }));
}

async function judgeAdded(id: string, entry: unknown, saved: SavedInput, session: SavedSession): Promise<void> {
  const { recorder, resource: service } = saved;
  const path = ['add', id];
  judgeResourceId(recorder, id, path);
  if (!isObject(entry)) return recorder.fail(REQUEST, misshapen(path, entry, 'an object'));
  for (const { name, type, required } of MEMBERS) {
    const value = member(entry, name);
    if (value !== undefined || required)
      recorder.that(REQUEST, typeof value === type, () => misshapen([...path, name], value, `a ${type}`, entry));
  }
  if (!judgeCarried(entry['resource-id'], service, [...path, 'resource-id'], saved, REQUEST)) {
    const what = 'a resource that is not in "uses"';
    expectErrorFor(saved, { rule: 'rfc8895/6.6/bad-resource', what, codes: ['E_INVALID_FIELD_VALUE'] });
  }
  await judgeInnerInput(saved, path, REQUEST, session);
}

export async function judgeInput(saved: SavedInput, session: SavedSession): Promise<void> {
  const { kind, input, recorder, exchange } = saved;
  if (kind !== updateStream) return;
  const { add, remove } = input;
  const added = isObject(add) ? Object.entries(add) : [];
  const opens = opensStream(exchange);
  if (add !== undefined && !isObject(add)) recorder.fail(REQUEST, misshapen(['add'], add, 'an object'));
  else if (added.length === 0 && (opens || remove === undefined)) {
    recorder.fail(REQUEST, { message: 'the request adds no substream', expected: 'a member in "add"', path: '/add' });
    if (opens)
      expectErrorFor(saved, { rule: 'rfc8895/6.6/missing-add', what: 'no substream', codes: ['E_MISSING_FIELD'] });
  }
  for (const [id, entry] of added) await judgeAdded(id, entry, saved, session);
  if (remove === undefined || opens) return;
  if (!Array.isArray(remove) || stringsIn(remove).length < remove.length)
    return recorder.fail(REQUEST, misshapen(['remove'], remove, 'a list of substream IDs'));
  recorder.that('rfc8895/7.6/client-lists-removals', remove.length > 0 || added.length === 0, {
    message: 'the request adds substreams beside an empty "remove"',
    expected: 'the IDs to remove',
    path: '/remove',
  });
}
