// The adapters of a match-on-chip unit. One set serves every family, through the driver's vendor IOCTLs.
import type { Adapters, Pipeline } from '../../winbio/adapters.ts';
import type { Accounts } from './context.ts';
import { ChipEngineAdapter } from './engine-adapter.ts';
import { ChipSensorAdapter } from './sensor-adapter.ts';
import { ChipStorageAdapter } from './storage-adapter.ts';

export { ERASE_CONFIRMATION } from './requests.ts';

export function createChipAdapters(pipeline: Pipeline, accounts: Accounts): Adapters {
  const context = { pipeline, accounts };
  return {
    sensor: new ChipSensorAdapter(context),
    engine: new ChipEngineAdapter(context),
    storage: new ChipStorageAdapter(context),
  };
}
