import type { Hresult } from './hresult.ts';

/** Bad usage or input: the user can put it right. The command line exits with 2. */
export class InputError extends Error {
  override name = 'InputError';
}

/** A broken device, adapter or database. The command line exits with 3. A rejected sample or "no match" is never a fault. */
export class Fault extends Error {
  override name = 'Fault';
  /** The code that came with it, if any did. */
  readonly hr?: Hresult;

  constructor(message: string, hr?: Hresult) {
    super(message);
    this.hr = hr;
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** An error on its way to another thread or process. */
export interface PackedError {
  isInput: boolean;
  message: string;
  hr?: Hresult;
}

export const packError = (error: unknown): PackedError => ({
  isInput: error instanceof InputError,
  message: messageOf(error),
  hr: error instanceof Fault ? error.hr : undefined,
});

export const unpackError = ({ isInput, message, hr }: PackedError): Error =>
  isInput ? new InputError(message) : new Fault(message, hr);
