import type { Query } from '../core/queries.ts';
import type { Resource } from '../core/resources.ts';
import type { Wrappers } from '../core/seams.ts';
import { isObject } from '../data/json.ts';
import { AltoError, invalidValue } from '../data/protocol.ts';
import { onReadError, refusing } from './errors.ts';
import { copy, type Loose } from './values.ts';
import { picks, type Which } from './which.ts';

type List = 'pids' | 'addressTypes' | 'srcs' | 'dsts' | 'properties' | 'endpoints';

export function refusingRepeats(which: Which, field: string, ...lists: List[]): Wrappers {
  const repeatIn = (query: Query) =>
    lists.flatMap((name) => query[name].toSorted().filter((each, index, sorted) => each === sorted[index + 1]))[0];
  return refusing(which, (_, query) => repeatIn(query) !== undefined && invalidValue(field, repeatIn(query)));
}

/** Reads a changed copy of the input in place of the one that came. */
export function onInput(which: Which, edit: (input: Loose, resource: Resource) => unknown): Wrappers {
  return {
    read(next, resource, input, client) {
      if (!picks(which, resource) || !isObject(input)) return next(resource, input, client);
      const edited = copy(input);
      edit(edited, resource);
      return next(resource, edited, client);
    },
  };
}

export function refusingDescription(which: Which): Wrappers {
  return refusing(
    which,
    (input) => 'description' in (input['cost-type'] ?? {}) && invalidValue('cost-type', input['cost-type']),
  );
}

/** Only for a cost type that is well spelt, so that the other wrong values keep their error. */
export function unsupportedAsMissing(which: Which): Wrappers {
  return onReadError(which, ({ code, details: { field, value } }) => {
    const unsupported = code === 'E_INVALID_FIELD_VALUE' && field?.startsWith('cost-type/');
    return !!unsupported && /^[\w:-]{1,32}$/.test(`${value}`) && new AltoError('E_MISSING_FIELD', { field });
  });
}
