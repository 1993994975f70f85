// The package's entry. What is exported here is kept for good.
import { extname } from 'node:path';
import { z } from 'zod';
import { Supervised } from '../../unit/handle/supervised.ts';
import type { UnitListeners } from '../../unit/handle/unit-handle.ts';
import {
  type Cancellable,
  cancellable,
  eachOperation,
  type Operations,
  type Unit,
} from '../../unit/protocol/operations.ts';
import type { UnitOptions } from '../../unit/protocol/options.ts';
import type { ScriptEvents, ScriptFunctions } from './process/script-process.ts';

export { readImage } from '../../formats/image.ts';
export type {
  ControlSetup,
  Driver,
  DriverKit,
  HidDriver,
  HidLink,
  ImageSource,
  StandInDriver,
  TransferOptions,
  UsbDriver,
  UsbLink,
} from '../../native-bridge/hardware/driver.ts';
export type { ImageSensor, Scan, SensorFacts } from '../../native-bridge/wbdi/device.ts';
export type { MeasureOptions } from '../../study/measure/options.ts';
export type { Measured } from '../../study/measure/result.ts';
export type { Attempt } from '../../unit/protocol/attempt.ts';
export type { UnitInfo } from '../../unit/protocol/info.ts';
export type { EnrolledTemplate, Who } from '../../unit/protocol/operations.ts';
export type { TraceEntry } from '../../unit/protocol/trace-entry.ts';
export { toChromeTrace } from '../../unit/trace/chrome.ts';
export { compareTraces } from '../../unit/trace/compare.ts';
export { readTrace } from '../../unit/trace/file.ts';
export { summariseTrace } from '../../unit/trace/summary.ts';
export type { GreyImage } from '../../winbio/bir.ts';
export type { ConnectionReport } from '../../winbio/connection-report.ts';
export { Fault, InputError } from '../../winbio/errors.ts';
export { measure } from './measure.ts';
export type { Unit, UnitListeners, UnitOptions };

/** Starts a unit. The bench runs in a child process, so this works from Node 20, which cannot load SQLite's addon. */
export async function openUnit(options: UnitOptions = {}, listeners: UnitListeners = {}): Promise<Unit> {
  const events: ScriptEvents = {
    onTrace: (entry) => listeners.onTrace?.(entry),
    onWaiting: () => listeners.onWaiting?.(),
    onNotice: (text) => listeners.onNotice?.(text),
  };
  const child = await Supervised.start<ScriptFunctions>(
    new URL(`./process/script-process${extname(import.meta.url)}`, import.meta.url),
    events,
    {},
  );
  const { remote } = child;
  const info = await remote.open(options, Boolean(listeners.onTrace)).catch(async (error) => {
    await child.stop();
    throw error;
  });

  let lastId = 0;
  const operations = eachOperation<Operations>((name, { input }) => {
    const fields = Object.keys(input?.(z) ?? {});
    return ({ signal, ...given }: Cancellable & Record<string, unknown> = {}) => {
      const id = ++lastId;
      const declared = Object.fromEntries(fields.map((field) => [field, given[field]]));
      return cancellable(remote.run(id, name, declared), signal, () => remote.cancel(id));
    };
  });
  return {
    ...operations,
    info,
    close: async () => (child.alive ? remote.close().finally(() => child.stop()) : undefined),
  };
}
