/** Remembers one value for each owner and key, for as long as the owner lives. */
export class Memo<T> {
  private readonly known = new WeakMap<object, Map<unknown, T>>();

  get(owner: object, key: unknown, make: () => T): T {
    const values = this.known.get(owner) ?? new Map<unknown, T>();
    this.known.set(owner, values);
    if (!values.has(key)) values.set(key, make());
    return values.get(key) as T;
  }

  forget(owner: object): void {
    this.known.delete(owner);
  }
}
