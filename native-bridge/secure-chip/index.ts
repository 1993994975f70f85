// The adapters of a secure match-on-chip unit. One set serves every driver, through its vendor IOCTLs.
import type { Adapters, Pipeline } from '../../winbio/adapters.ts';
import { SecureEngineAdapter } from './engine-adapter.ts';
import { SecureSensorAdapter } from './sensor-adapter.ts';
import { SecureStorageAdapter } from './storage-adapter.ts';

export const createSecureAdapters = (pipeline: Pipeline): Adapters => ({
  sensor: new SecureSensorAdapter(pipeline),
  engine: new SecureEngineAdapter(pipeline),
  storage: new SecureStorageAdapter(pipeline),
});
