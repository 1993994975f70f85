import { TraceLog } from '../../unit/handle/trace-log.ts';
import type { TraceEntry } from '../../unit/protocol/trace-entry.ts';

const BATCH_MS = 80;

/** The trace of every unit so far. Entries go out in batches, and as JSON, which encodes far faster than CBOR. */
export class TraceFeed {
  readonly log = new TraceLog();
  readonly #send: (entries: string) => void;
  readonly #unsent = new Set<TraceEntry>();

  constructor(send: (entries: string) => void) {
    this.#send = send;
  }

  readonly add = (entry: TraceEntry): void => {
    this.log.add(entry);
    if (this.#unsent.size === 0) setTimeout(() => this.flush(), BATCH_MS).unref();
    this.#unsent.add(entry);
  };

  clear(): void {
    this.log.clear();
    this.#unsent.clear();
  }

  flush(): void {
    if (this.#unsent.size) this.#send(JSON.stringify([...this.#unsent]));
    this.#unsent.clear();
  }
}
