import { concatBytes, sameBytes } from '../../winbio/bytes.ts';
import { failed, type Hresult } from '../../winbio/hresult.ts';
import type { Outcome } from '../../winbio/slot.ts';
import {
  type Args,
  absentArrays,
  decodeOutputs,
  encodeArgs,
  givenBuffers,
  type Params,
  type Values,
} from './marshal.ts';
import { free, type Loans, NULL, read, write } from './memory.ts';

const GUARD_BYTES = 256;
const GUARD = 0xfd;
/** What a probe fills outputs with, and inputs once they have expired. */
export const POISON = 0xa5;

interface Block {
  name: string;
  address: bigint;
  /** As it was before the call, guard included. */
  bytes: Uint8Array;
  /** Outputs have this. */
  room?: number;
}

/** The memory of one call that the bench makes. Behind each buffer lie guard bytes, so a small overrun harms nothing. */
export class Frame {
  readonly args: Args;
  /** The arguments with a pointer for an empty optional array, where `args` has NULL. */
  readonly argsWithoutNull: Args;
  readonly #params: Params;
  readonly #blocks: Block[] = [];
  readonly #fill: number;

  constructor(params: Params, inputs: Values, loans: Loans, fill = 0) {
    this.#params = params;
    this.#fill = fill;
    loans.trim();
    this.argsWithoutNull = encodeArgs(params, inputs, (name, content, room) => {
      const bytes = concatBytes(content, new Uint8Array(GUARD_BYTES));
      if (room !== undefined) bytes.fill(fill, 0, room).fill(GUARD, room);
      const address = loans.lend(bytes);
      this.#blocks.push({ name, address, bytes, room });
      return address;
    });
    this.args = { ...this.argsWithoutNull };
    for (const name of absentArrays(params, this.args)) this.args[name] = NULL;
  }

  /** Outputs that were written past their end. */
  get overrun(): string[] {
    return this.#names((block) => block.room !== undefined && this.#differs(block, block.room));
  }

  /** Inputs that were written to. */
  get changed(): string[] {
    return this.#names((block) => block.room === undefined && this.#differs(block, 0));
  }

  /** Outputs that are as they were before the call. */
  get untouched(): string[] {
    return this.#names((block) => Boolean(block.room) && !this.#differs(block, 0));
  }

  /** Overwrites the inputs, as a caller may once the call has returned. */
  poisonInputs(): void {
    for (const { address, bytes, room } of this.#blocks)
      if (room === undefined) write(address, new Uint8Array(bytes.length - GUARD_BYTES).fill(POISON));
  }

  /** Reads the outputs, and frees those that were given to the caller. */
  outcome(hr: Hresult): Outcome & Values {
    const unset = this.#fill || failed(hr) ? this.untouched : [];
    const outcome = decodeOutputs(this.#params, this.args, hr, unset);
    for (const [name, address] of failed(hr) ? [] : givenBuffers(this.#params, this.args)) {
      if (!address || unset.includes(name)) continue;
      free(address);
      this.args[name] = NULL;
    }
    return outcome;
  }

  #names(test: (block: Block) => boolean): string[] {
    return this.#blocks.filter(test).map(({ name }) => name);
  }

  #differs({ address, bytes }: Block, from: number): boolean {
    return !sameBytes(read(address + BigInt(from), bytes.length - from), bytes.subarray(from));
  }
}
