/** Keeps what was worked out for two things, in that order, for as long as both live. */
export class PairCache<Key extends object, Value> {
  readonly #rows = new WeakMap<Key, WeakMap<Key, Value>>();

  get(from: Key, to: Key, workOut: () => Value): Value {
    const row = this.#rows.get(from) ?? new WeakMap<Key, Value>();
    this.#rows.set(from, row);
    if (!row.has(to)) row.set(to, workOut());
    return row.get(to) as Value;
  }
}
