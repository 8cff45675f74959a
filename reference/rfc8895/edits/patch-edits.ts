import type { Resource } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import { type Dict, isObject, own } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';
import { copy, entriesOf, type Loose, numericalMap } from '../../edits/index.ts';
import type { Operation } from '../services/diff.ts';
import { onUpdate } from './events.ts';

/** Filters and ranks have rules of their own, so mistakes in a diff are kept to these. */
export const plainMap = (resource: Resource) => resource.kind === 'network-map' || numericalMap(resource);

export function valueAt(message: Loose, path: string[]): Loose {
  return path.reduce((value, key) => (value ? own(value, key) : undefined), message);
}

/** On a stream, a patch that is left empty is not sent. */
const withoutEmptyPatches = onUpdate((events) => events.filter(({ data }) => data.length > '{}'.length));

/** Puts other diff code in place for one type of patch. `diff` is the right code. */
export function diffing(
  type: string,
  write: (before: Loose, after: Loose, diff: (before: Dict, after: Dict) => Loose, owner: object) => Loose,
): Wrappers {
  return {
    ...withoutEmptyPatches,
    writePatch(next, actual, before, after, owner) {
      const diff = (from: Dict, to: Dict): Loose => next(actual, from, to, owner);
      return actual === type && plainMap(owner.resource) ? write(before, after, diff, owner) : diff(before, after);
    },
  };
}

function onPatch(type: string, change: (patch: Loose, before: Loose) => Loose): Wrappers {
  return diffing(type, (before, after, diff) => {
    const patch = diff(before, after);
    return patch && (change(copy(patch), before) ?? {});
  });
}

/** A cost, a list of prefixes, a tag or a null in a merge patch. */
export interface Leaf {
  value: Loose;
  /** What the client holds there. */
  old: Loose;
  path: string[];
  patch: Loose;
}

/** Changes each leaf of each merge patch. Undefined leaves it out. */
export function onLeaves(change: (leaf: Leaf) => unknown): Wrappers {
  return onPatch(MEDIA.mergePatch, (patch, before) => {
    const visit = (value: unknown, path: string[]): unknown => {
      if (!isObject(value) || entriesOf(value).length === 0)
        return change({ value, old: valueAt(before, path), path, patch });
      const kept = entriesOf(value)
        .map(([key, member]) => [key, visit(member, [...path, key])])
        .filter(([, member]) => member !== undefined);
      return kept.length > 0 ? Object.fromEntries(kept) : undefined;
    };
    return visit(patch, []);
  });
}

export function losing(lost: (leaf: Leaf) => boolean): Wrappers {
  return onLeaves((leaf) => (lost(leaf) ? undefined : leaf.value));
}

export function onOperations(change: (operations: Operation[], before: Loose) => Operation[]): Wrappers {
  return onPatch(MEDIA.jsonPatch, change);
}

/** No ALTO name holds a slash or a tilde, so nothing is escaped. */
export function stepsOf({ path }: Operation): string[] {
  return path.split('/').slice(1);
}
