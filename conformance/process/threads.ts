import type { NativePipeline } from '../../native-bridge/library/native-pipeline.ts';
import type { AdapterThreads } from '../../native-bridge/library/threads.ts';
import { ADAPTER_KINDS } from '../../winbio/adapters.ts';

/** The threads that a check's calls are made on. Most checks keep to one, so that a fault in threading fails only its own. */
export class RigThreads implements AdapterThreads {
  /** For the next activation: the start-up's thread, another as in a unit, or one that has never been used. */
  use: 'same' | 'other' | 'new' = 'same';
  readonly #threads?: AdapterThreads;
  #hasMoved = false;

  constructor(native: NativePipeline) {
    if (ADAPTER_KINDS.some((kind) => native.isNative(kind))) this.#threads = native.threads;
  }

  begin(): void {
    this.#hasMoved = this.use !== 'same';
    if (this.#hasMoved) this.#threads?.begin(this.use === 'new' || undefined);
  }

  end(): void {
    if (this.#hasMoved) this.#threads?.end();
    this.#hasMoved = false;
  }

  aside(work: () => unknown): void {
    if (this.#threads) this.#threads.aside(work);
    else work();
  }
}
