import { jsonDifference } from '../json/difference.ts';
import { isObject, type JsonObject, member, setMember, show, typeName } from '../json/values.ts';
import type { Applied } from './merge-patch.ts';

export class PatchError extends Error {}

/** A few "copy" operations can double a document again and again. */
export class PatchTooLarge extends Error {}

const MOST_COPIED = 2 ** 25;

function stepsOf(operation: JsonObject, name: 'path' | 'from'): string[] {
  const text = member(operation, name);
  if (typeof text !== 'string') throw new PatchError(`"${name}" is ${typeName(text)}`);
  if ((text !== '' && !text.startsWith('/')) || /~(?![01])/.test(text))
    throw new PatchError(`"${name}" is no JSON Pointer`);
  return text
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

function indexIn(array: unknown[], step: string, room: number): number {
  if (step === '-' && room > 0) return array.length;
  if (!/^(0|[1-9]\d*)$/.test(step)) throw new PatchError(`${show(step)} is no index of an array`);
  if (Number(step) >= array.length + room) throw new PatchError(`the array has only ${array.length} elements`);
  return Number(step);
}

/** Holds the document as a member, so that the root needs no special case. */
class Holder {
  copied = 0;
  readonly top: JsonObject;

  constructor(document: unknown) {
    this.top = { '': document };
  }

  get(steps: string[]): unknown {
    return ['', ...steps].reduce((value: unknown, step) => {
      const inner = Array.isArray(value) ? value[indexIn(value, step, 0)] : member(value, step);
      if (inner === undefined) throw new PatchError(`the copy has no member ${show(step)} there`);
      return inner;
    }, this.top);
  }

  add(steps: string[], value: unknown, replacing = false): void {
    const [parent, step] = this.parentOf(steps);
    if (Array.isArray(parent)) parent.splice(indexIn(parent, step, replacing ? 0 : 1), Number(replacing), value);
    else setMember(parent, step, value);
  }

  remove(steps: string[]): unknown {
    const value = this.get(steps);
    const [parent, step] = this.parentOf(steps);
    if (Array.isArray(parent)) parent.splice(Number(step), 1);
    else delete parent[step];
    return value;
  }

  parentOf(steps: string[]): [JsonObject | unknown[], string] {
    const parent = steps.length === 0 ? this.top : this.get(steps.slice(0, -1));
    if (!isObject(parent) && !Array.isArray(parent))
      throw new PatchError(`its parent in the copy is ${typeName(parent)}`);
    return [parent, steps.at(-1) ?? ''];
  }
}

/** Gives the paths that the operation changed. */
function perform(holder: Holder, operation: unknown): string[][] {
  if (!isObject(operation)) throw new PatchError(`it is ${typeName(operation)}`);
  const op = member(operation, 'op');
  const value = member(operation, 'value');
  const path = stepsOf(operation, 'path');
  if (value === undefined && (op === 'add' || op === 'replace' || op === 'test'))
    throw new PatchError('it has no "value"');
  switch (op) {
    case 'add':
    case 'replace': {
      const [parent, step] = holder.parentOf(path);
      const old = op === 'replace' ? holder.get(path) : Array.isArray(parent) ? undefined : member(parent, step);
      holder.add(path, value, op === 'replace');
      return jsonDifference(old, value) ? [path] : [];
    }
    case 'remove':
      holder.remove(path);
      return [path];
    case 'move': {
      const from = stepsOf(operation, 'from');
      const inside = from.every((step, at) => path[at] === step);
      if (inside && from.length < path.length) throw new PatchError('it moves a value into itself');
      holder.add(path, holder.remove(from));
      return inside ? [] : [from, path];
    }
    case 'copy': {
      const text = JSON.stringify(holder.get(stepsOf(operation, 'from')));
      holder.copied += text.length;
      if (holder.copied > MOST_COPIED) throw new PatchTooLarge();
      holder.add(path, JSON.parse(text));
      return [path];
    }
    case 'test':
      if (jsonDifference(value, holder.get(path))) throw new PatchError(`the copy has ${show(holder.get(path))} there`);
      return [];
    default:
      throw new PatchError(`${show(op)} is no operation`);
  }
}

/** RFC 6902, in place. After a PatchError the document is of no use. The libraries that we tried fail public test cases. */
export function applyJsonPatch(document: unknown, patch: unknown): Applied {
  if (!Array.isArray(patch))
    throw new PatchError(`the patch is ${typeName(patch)}, where an array of operations belongs`);
  const holder = new Holder(document);
  const changed = patch.flatMap((operation, index) => {
    try {
      return perform(holder, operation);
    } catch (error) {
      throw error instanceof PatchError
        ? new PatchError(`operation ${index + 1}, ${show(operation)}, fails: ${error.message}`)
        : error;
    }
  });
  return { document: holder.top[''], changed, nulled: [] };
}
