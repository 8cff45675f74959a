import { type Dict, isObject, own } from '../data/json.ts';
import { AltoError, invalidValue } from '../data/protocol.ts';

const utf8 = new TextDecoder('utf-8', { fatal: true });

export function parseJson(body: Buffer): unknown {
  try {
    return JSON.parse(utf8.decode(body));
  } catch (error) {
    throw new AltoError('E_SYNTAX', { syntaxError: (error as Error).message });
  }
}

/** Reads the members of one object in a request. Members that nobody asks for are thereby ignored. */
export class Fields {
  readonly #members: Dict;
  readonly #path: string | undefined;

  constructor(value: unknown, path?: string) {
    if (!isObject(value)) throw new AltoError('E_INVALID_FIELD_TYPE', { field: path });
    this.#members = value;
    this.#path = path;
  }

  names(): string[] {
    return Object.keys(this.#members);
  }

  has(name: string): boolean {
    return Object.hasOwn(this.#members, name);
  }

  pathTo(name: string): string {
    return this.#path === undefined ? name : `${this.#path}/${name}`;
  }

  any(name: string): unknown {
    if (!this.has(name)) throw new AltoError('E_MISSING_FIELD', { field: this.pathTo(name) });
    return own(this.#members, name);
  }

  object(name: string): Fields {
    return new Fields(this.any(name), this.pathTo(name));
  }

  string(name: string): string {
    return this.#typed(name, (value) => typeof value === 'string');
  }

  boolean(name: string): boolean {
    return this.#typed(name, (value) => typeof value === 'boolean');
  }

  /** An array of anything, with at least one element. */
  elements(name: string): unknown[] {
    const elements = this.#typed<unknown[]>(name, Array.isArray);
    if (elements.length === 0) throw new AltoError('E_INVALID_FIELD_VALUE', { field: this.pathTo(name) });
    return elements;
  }

  /** An array of strings. `parse` returns undefined for one that is invalid. */
  list<T>(name: string, parse: (text: string) => T | undefined): T[] {
    return this.#typed<unknown[]>(name, Array.isArray).map((element) => {
      const parsed = typeof element === 'string' ? parse(element) : undefined;
      if (parsed === undefined) throw invalidValue(this.pathTo(name), element);
      return parsed;
    });
  }

  optionalList<T>(name: string, parse: (text: string) => T | undefined): T[] {
    return this.has(name) ? this.list(name, parse) : [];
  }

  nonEmptyList<T>(name: string, parse: (text: string) => T | undefined): T[] {
    const list = this.list(name, parse);
    if (list.length === 0) throw new AltoError('E_INVALID_FIELD_VALUE', { field: this.pathTo(name) });
    return list;
  }

  #typed<T>(name: string, fits: (value: unknown) => value is T): T {
    const value = this.any(name);
    if (!fits(value)) throw new AltoError('E_INVALID_FIELD_TYPE', { field: this.pathTo(name) });
    return value;
  }
}
