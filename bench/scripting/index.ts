// The package's entry. What is exported here is kept for good.
import { extname } from 'node:path';
import { Supervised } from '../process/supervised.ts';
import type { UnitInfo } from '../unit/assemble.ts';
import type { Attempt } from '../unit/attempt.ts';
import type { Cancellable, EnrolledTemplate, UnitListeners, Who } from '../unit/biometric-unit.ts';
import type { EnrollOptions } from '../unit/enroll.ts';
import type { UnitOptions } from '../unit/options.ts';
import type { Challenge } from '../unit/tpm.ts';
import type { ScriptEvents, ScriptFunctions } from './script-process.ts';

export { readImage } from '../../formats/image.ts';
export type {
  ControlSetup,
  Driver,
  DriverKit,
  HidDriver,
  HidLink,
  TransferOptions,
  UsbDriver,
  UsbLink,
} from '../../native-bridge/hardware/driver.ts';
export type { ImageSensor, Scan, SensorFacts } from '../../native-bridge/wbdi/device.ts';
export type { GreyImage } from '../../winbio/bir.ts';
export { Fault, InputError } from '../../winbio/errors.ts';
export type { TraceEntry } from '../trace/entry.ts';
export type { Attempt, EnrolledTemplate, UnitInfo, UnitListeners, UnitOptions, Who };

/** Operations run one at a time. A rejected sample or "no match" is an Attempt, and anything broken rejects with a Fault. */
export interface Unit {
  readonly info: UnitInfo;
  capture(options?: Cancellable): Promise<Attempt>;
  enroll(options: Omit<EnrollOptions, 'onSample'>): Promise<Attempt>;
  identify(options?: Cancellable & { secure?: Challenge }): Promise<Attempt>;
  verify(options: Who & Cancellable): Promise<Attempt>;
  templates(): Promise<EnrolledTemplate[]>;
  deleteTemplates(who: Who): Promise<Attempt>;
  close(): Promise<void>;
}

/** Starts a unit. The bench runs in a child process, so this works from Node 20, which cannot load SQLite's addon. */
export async function openUnit(options: UnitOptions = {}, listeners: UnitListeners = {}): Promise<Unit> {
  const events: ScriptEvents = {
    onTrace: (entry) => listeners.onTrace?.(entry),
    onWaiting: () => listeners.onWaiting?.(),
    onNotice: (text) => listeners.onNotice?.(text),
  };
  const child = await Supervised.start<ScriptFunctions>(
    new URL(`./script-process${extname(import.meta.url)}`, import.meta.url),
    events,
    {},
  );
  const { remote } = child;
  const info = await remote.open(options, Boolean(listeners.onTrace)).catch(async (error) => {
    await child.stop();
    throw error;
  });

  let lastId = 0;
  function cancellable(signal: AbortSignal | undefined, call: (id: number) => Promise<Attempt>): Promise<Attempt> {
    const id = ++lastId;
    const cancel = (): void => void remote.cancel(id).catch(() => {});
    const attempt = call(id);
    if (signal?.aborted) cancel();
    signal?.addEventListener('abort', cancel);
    return attempt.finally(() => signal?.removeEventListener('abort', cancel));
  }

  return {
    info,
    capture: ({ signal } = {}) => cancellable(signal, (id) => remote.capture(id)),
    enroll: ({ signal, identity, finger, payload }) =>
      cancellable(signal, (id) => remote.enroll(id, { identity, finger, payload })),
    identify: ({ signal, secure } = {}) => cancellable(signal, (id) => remote.identify(id, secure)),
    verify: ({ signal, identity, finger }) => cancellable(signal, (id) => remote.verify(id, { identity, finger })),
    templates: () => remote.templates(),
    deleteTemplates: ({ identity, finger }) => remote.deleteTemplates({ identity, finger }),
    close: async () => (child.alive ? remote.close().finally(() => child.stop()) : undefined),
  };
}
