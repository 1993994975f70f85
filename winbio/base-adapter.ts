import type { Args, Returned, SensorAdapter } from './adapters.ts';
import { PowerEvent } from './constants.ts';
import { Fault } from './errors.ts';
import { HR } from './hresult.ts';
import type { Outcome } from './slot.ts';

export const OK: Outcome = { hr: HR.S_OK };
export const BAD_STATE: Outcome = { hr: HR.WINBIO_E_INVALID_DEVICE_STATE };
export const INVALID_ARGUMENT: Outcome = { hr: HR.E_INVALIDARG };

export const notImplemented = (): Outcome => ({ hr: HR.E_NOTIMPL });

/** An adapter answers with codes, so a Fault from below becomes one. */
export function reportingFaults<R extends Outcome>(work: () => R): R | Outcome {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return { hr: error.hr ?? HR.E_FAIL, cause: error.message };
  }
}

type Control = SensorAdapter['controlUnit'];

/** The functions that all three kinds of adapter share, for an adapter with nothing special to do in them. */
export abstract class BaseAdapter {
  /** Whether the adapter has a context in the pipeline. */
  protected attached = false;

  /** Drops all that the context holds. */
  protected abstract release(): void;

  attach(): Outcome {
    if (this.attached) return BAD_STATE;
    this.attached = true;
    return OK;
  }

  detach(): Outcome {
    if (!this.attached) return BAD_STATE;
    this.release();
    this.attached = false;
    return OK;
  }

  controlUnit(_request: Args<Control>): Returned<Control> {
    return INVALID_ARGUMENT;
  }

  controlUnitPrivileged(request: Args<Control>): Returned<Control> {
    return this.controlUnit(request);
  }

  notifyPowerChange({ powerEventType }: { powerEventType: number }): Outcome {
    return Object.values<number>(PowerEvent).includes(powerEventType) ? OK : INVALID_ARGUMENT;
  }

  pipelineInit(): Outcome {
    return OK;
  }

  pipelineCleanup(): Outcome {
    return OK;
  }

  activate(): Outcome {
    return OK;
  }

  deactivate(): Outcome {
    return OK;
  }
}
