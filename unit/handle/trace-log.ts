import type { TraceEntry } from '../protocol/trace-entry.ts';

export const TRACE_LIMIT = 150_000;

/** The newest calls of a trace, in the order in which they began. */
export class TraceLog {
  #entries: TraceEntry[] = [];

  get entries(): readonly TraceEntry[] {
    return this.#entries;
  }

  /** Takes an entry as it begins or ends. The reader updates entries in place, so only a new one is added. */
  readonly add = (entry: TraceEntry): void => {
    if (entry.id <= (this.#entries.at(-1)?.id ?? 0)) return;
    this.#entries.push(entry);
    if (this.#entries.length > TRACE_LIMIT) this.#entries = this.#entries.slice(TRACE_LIMIT / 5);
  };

  clear(): void {
    this.#entries = [];
  }

  toJsonLines(): string {
    return this.#entries
      .map((entry) => `${JSON.stringify({ ...entry, time: new Date(entry.time).toISOString() })}\n`)
      .join('');
  }
}
