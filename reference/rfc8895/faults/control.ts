import { changeFault, fault } from '../../core/fault.ts';
import type { Twist } from '../../core/seams.ts';
import { isObject } from '../../data/json.ts';
import { AltoError } from '../../data/protocol.ts';
import { entriesOf, errorOf, type Loose, onError, onRefusal } from '../../edits/index.ts';
import { onControlMessage, onUpdate } from '../edits/events.ts';
import { controlStatus } from '../edits/streams.ts';
import { trackingAdds } from '../edits/updates.ts';
import { controlEvent } from '../services/sse.ts';
import { newToken, type Stream, type Substream, streamsOf } from '../services/stream.ts';
import { fullReplacement } from '../services/updates.ts';

type Test = (error: AltoError) => boolean;

const unknownRemove: Test = ({ details: { field, ids } }) => field === 'remove' && !!ids?.length;
const reusedId: Test = ({ details: { field, ids } }) => field === 'add' && !!ids;
const emptyRemove: Test = ({ details: { ids } }) => ids?.length === 0;
const badAdd: Test = ({ code, details: { field, ids } }) => code !== 'E_SYNTAX' && !ids && field !== 'remove';

function misreporting(applies: Test, wrong: object): Twist {
  return onError(['control'], (meta, error) => applies(error) && Object.assign(meta, wrong));
}

const WRONG_CODE = { code: 'E_INVALID_FIELD_TYPE' };
const NO_DETAILS = { field: undefined, value: undefined };

const stillUpdating: Twist = () => {
  const removed = new WeakMap<Stream, Substream[]>();
  return {
    control(next, stream, change) {
      const leaving = change.remove.flatMap((id) => stream.active.get(id) ?? []);
      next(stream, change);
      removed.set(stream, [...(removed.get(stream) ?? []), ...leaving]);
    },
    sync(next, stream) {
      next({ ...stream, active: new Map(removed.get(stream)?.map((substream) => [substream.id, substream])) });
      next(stream);
    },
  };
};

const addedStayEmpty = trackingAdds((addedLater) => {
  const served = new WeakSet<Substream>();
  return onUpdate((events, substream, version) => {
    if (!addedLater(substream) || served.has(substream)) return events;
    if (!substream.sent || substream.sent.snapshot === version.snapshot) return [];
    served.add(substream);
    return [fullReplacement(substream, version)];
  });
});

/** The others stay on the books, so that the stream stays open and later control requests work. */
const removeStopsAll: Twist = (core) => {
  const muted = new WeakSet<Substream>();
  return {
    ...onUpdate((events, substream) => (muted.has(substream) ? [] : events)),
    control(next, stream, change) {
      const removesSome = change.add.length === 0 && change.remove.some((id) => stream.active.has(id));
      const others = [...stream.active.values()].filter((each) => !change.remove.includes(each.id) && !muted.has(each));
      if (removesSome && others.length > 0) {
        for (const substream of others) muted.add(substream);
        core.seams.emit(stream, controlEvent({ stopped: others.map(({ id }) => id), description: 'Removed.' }));
      }
      next(stream, change);
    },
  };
};

/** Everything but the end of the response happens: "stopped" comes, and the control URI is gone. */
function stayingOpen(afterEmptyRemove: boolean): Twist {
  return () => {
    const spared = new WeakSet<Stream>();
    return {
      readControl(next, stream, input: Loose, client) {
        const change = next(stream, input, client);
        const empties = change.add.length === 0 && [...stream.active.keys()].every((id) => change.remove.includes(id));
        if (empties && (input.remove?.length === 0) === afterEmptyRemove) spared.add(stream);
        return change;
      },
      close(next, stream) {
        if (spared.delete(stream)) stream.token = newToken();
        else next(stream);
      },
    };
  };
}

const appliesValidParts: Twist = (core) => ({
  readControl(next, stream, input, client) {
    const error = errorOf(() => next(stream, input, client));
    if (!error || !isObject(input)) return next(stream, input, client);
    const remove: unknown[] = Array.isArray(input.remove) ? input.remove : [];
    const adds = entriesOf(input.add).filter(([id]) => !remove.includes(id));
    const parts = [...adds.map(([id, entry]) => ({ add: { [id]: entry } })), ...remove.map((id) => ({ remove: [id] }))];
    for (const part of parts) errorOf(() => core.seams.control(stream, next(stream, part, client)));
    throw error;
  },
});

/** What control requests do: RFC 8895, sections 7.5 and 7.6, and "stopped" in 6.7.1. */
export const controlFaults = [
  fault(
    'closes-without-stopped',
    'rfc8895/6.7.1/stopped',
    'The substreams whose removal closes a stream are not reported',
    onControlMessage((message, { active }) => (message.stopped && active.size === 0 ? [] : [message])),
  ),
  changeFault(
    'data-after-stopped',
    'rfc8895/6.7.1/silent-after-stopped',
    'A removed substream still gets updates',
    stillUpdating,
  ),
  fault(
    'added-gets-nothing',
    'rfc8895/7.5/add',
    'An added substream gets no data until the next change',
    addedStayEmpty,
  ),
  fault('add-forgets-filter', 'rfc8895/7.5/add', 'A filtered network map that stream control adds comes unfiltered', {
    control(next, stream, change) {
      for (const substream of change.add)
        if (substream.resource.kind === 'network-filter') substream.query = { ...substream.query, pids: [] };
      next(stream, change);
    },
  }),
  fault('remove-stops-all', 'rfc8895/7.5/remove', 'Removing one substream stops the others too', removeStopsAll),
  fault(
    'empty-remove-stays-open',
    'rfc8895/7.5/empty-remove',
    'An empty "remove" stops every substream, and the response stays open',
    stayingOpen(true),
  ),
  fault(
    'partly-applied',
    'rfc8895/7.5/all-or-nothing',
    'The valid parts of a refused control request are carried out',
    appliesValidParts,
  ),
  fault('remove-before-add', 'rfc8895/7.6/add-before-remove', '"remove" is carried out before "add"', (core) => ({
    control(next, stream, { add, remove }) {
      next(stream, { add: [], remove });
      if (streamsOf(core).has(stream)) next(stream, { add, remove: [] });
    },
  })),
  fault(
    'empty-stream-stays-open',
    'rfc8895/7.6/closes-when-empty',
    'The response stays open after its last substream is removed by name',
    stayingOpen(false),
  ),
  fault(
    'control-errors-422',
    'rfc8895/7.6/status',
    'Bad control requests get status 422',
    onRefusal(['control'], (refusal) => ({ ...refusal, status: 422 })),
  ),
  fault(
    'bad-add-as-syntax',
    'rfc8895/7.6/bad-add',
    'A bad "add" in a control request gets E_SYNTAX',
    misreporting(badAdd, { ...NO_DETAILS, code: 'E_SYNTAX' }),
  ),
  fault(
    'unknown-remove-as-type',
    'rfc8895/7.6/unknown-remove',
    'Removing an unknown ID gets E_INVALID_FIELD_TYPE',
    misreporting(unknownRemove, WRONG_CODE),
  ),
  fault(
    'unknown-remove-unnamed',
    'rfc8895/7.6/unknown-remove-details',
    'The error for removing an unknown ID has no "field" or "value"',
    misreporting(unknownRemove, NO_DETAILS),
  ),
  fault('refuses-second-remove', 'rfc8895/7.6/remove-twice', 'Removing an ID a second time is refused', {
    readControl(next, stream, input, client) {
      const change = next(stream, input, client);
      const ids = change.remove.filter((id) => !stream.active.has(id));
      if (ids.length > 0) throw new AltoError('E_INVALID_FIELD_VALUE', { field: 'remove', ids });
      return change;
    },
  }),
  fault(
    'reused-id-as-type',
    'rfc8895/7.6/reused-id',
    'Adding a used ID gets E_INVALID_FIELD_TYPE',
    misreporting(reusedId, WRONG_CODE),
  ),
  fault(
    'reused-id-unnamed',
    'rfc8895/7.6/reused-id-details',
    'The error for adding a used ID has no "field" or "value"',
    misreporting(reusedId, NO_DETAILS),
  ),
  fault(
    'add-with-empty-remove-as-type',
    'rfc8895/7.6/add-with-empty-remove',
    'An "add" beside an empty "remove" gets E_INVALID_FIELD_TYPE',
    misreporting(emptyRemove, WRONG_CODE),
  ),
  fault(
    'add-with-empty-remove-unnamed',
    'rfc8895/7.6/add-with-empty-remove-details',
    'The error for an "add" beside an empty "remove" has no "field" or "value"',
    misreporting(emptyRemove, NO_DETAILS),
  ),
  fault(
    'control-200',
    'rfc8895/7.6/success-status',
    'A control request that succeeds gets 200',
    controlStatus(204, 200),
  ),
];
