import { unwatchFile, watchFile } from 'node:fs';
import { DEFAULT_THRESHOLD } from '../../engine/tuning.ts';
import { isVirtual } from '../../native-bridge/open-device.ts';
import { type Misbehaviour, parseVirtualOptions } from '../../native-bridge/virtual/options.ts';
import { SENSOR_SIZE, type Size } from '../../native-bridge/virtual/touch.ts';
import { withSource } from '../../unit/handle/prepare.ts';
import { openHandle, type UnitHandle } from '../../unit/handle/unit-handle.ts';
import type { UnitInfo } from '../../unit/protocol/info.ts';
import { databasePath, librariesOf, packageOf, type UnitOptions } from '../../unit/protocol/options.ts';
import type { TraceEntry } from '../../unit/protocol/trace-entry.ts';
import { Fault, InputError, messageOf } from '../../winbio/errors.ts';
import { HR } from '../../winbio/hresult.ts';
import type { UnitChoice } from './settings.ts';

export interface OpenEnrollment {
  identity: string;
  finger: string;
  /** In the Windows Hello wizard: whether the touches are still being identified. */
  wizard?: 'identifying' | 'enrolling';
  accepted: number;
  rejected: number;
  /** Absent when the engine does not say. */
  percentComplete?: number;
  complete: boolean;
}

export interface UnitState {
  /** `waiting` is for a finger. While it is `lent`, another job has the sensor. */
  phase: 'opening' | 'ready' | 'working' | 'waiting' | 'lent' | 'failed';
  /** Rises each time that a unit is opened. */
  generation: number;
  choice: UnitChoice;
  db: string;
  threshold: number;
  /** What it is working on, or what it is lent to. */
  activity?: string;
  info?: UnitInfo;
  virtual?: { size: Size; misbehaviour: Misbehaviour };
  enrollment?: OpenEnrollment;
  /** What the user should know about this unit, as it came up at start-up. */
  notices?: string[];
  /** Why it failed. */
  problem?: string;
  /** A library or driver module that is newer than the one loaded. */
  changedFile?: string;
  /** The file that this unit's IOCTLs go to. */
  recording?: string;
}

interface StationListeners {
  onState(state: UnitState): void;
  onNotice(text: string): void;
  onTrace(entry: TraceEntry): void;
}

/** Polled, because a linker replaces the file, which ends a watch on it. */
const WATCH_INTERVAL_MS = 500;

const stateOf = (choice: UnitChoice, generation: number): UnitState => ({
  phase: 'opening',
  generation,
  choice,
  db: databasePath(choice),
  threshold: choice.threshold ?? DEFAULT_THRESHOLD,
});

/** The one unit that the windows share. It outlives the unit's process, which may crash or be reloaded. */
export class Station {
  readonly #listeners: StationListeners;
  #state: UnitState;
  #pin?: string;
  #unit?: UnitHandle;
  #pending?: AbortController;
  /** Opening, lending and closing happen one at a time. */
  #changes: Promise<unknown> = Promise.resolve();
  #unwatch = (): void => {};
  #closed = false;

  constructor(choice: UnitChoice, listeners: StationListeners) {
    this.#state = stateOf(choice, 0);
    this.#listeners = listeners;
  }

  get state(): UnitState {
    return this.#state;
  }

  /** The unit as the user chose it, so a virtual sensor opened from these touches by itself. */
  get options(): UnitOptions {
    return { ...this.#state.choice, db: this.#state.db, pin: this.#pin };
  }

  /** For signals, which do not wait their turn as operations do. */
  get unit(): UnitHandle {
    if (this.#unit) return this.#unit;
    const { phase, activity, problem } = this.#state;
    if (phase === 'lent') throw new InputError(`The sensor is in use: ${activity}.`);
    throw new InputError(problem ? `No unit is running. ${problem}` : 'The unit is still starting.');
  }

  update(change: Partial<UnitState>): void {
    this.#state = { ...this.#state, ...change };
    this.#listeners.onState(this.#state);
  }

  /** Replaces the unit. A failure to open is a state, and does not reject. */
  async open(choice: UnitChoice, pin?: string): Promise<void> {
    this.#refuseWhileLent();
    await this.#change(() => this.#start(choice, pin));
  }

  /** A recording lasts until the unit is next replaced. */
  async reload(record?: string): Promise<void> {
    this.#refuseWhileLent();
    const [{ choice }, pin] = [this.#state, this.#pin];
    await this.#change(() => this.#start(choice, pin, record));
  }

  /** Closes the unit so that `work` can have its sensor, and opens it again afterwards. */
  async lend<T>(activity: string, work: (options: UnitOptions) => Promise<T>): Promise<T> {
    this.#refuseWhileLent();
    if (this.#state.enrollment) throw new InputError('An enrollment is open. Commit or discard it first.');
    this.update({ phase: 'lent', activity, problem: undefined });
    return this.#change(async () => {
      await this.#stop();
      this.update({ phase: 'lent', activity });
      try {
        return await work(this.options);
      } finally {
        await this.#start(this.#state.choice, this.#pin);
      }
    });
  }

  /** Runs an operation on the unit. One that still waits for a finger gives way, and ends as cancelled. */
  async operate<T>(activity: string, work: (unit: UnitHandle, signal: AbortSignal) => Promise<T>): Promise<T> {
    if (this.#state.phase === 'opening') await this.#changes;
    const { unit } = this;
    this.cancel();
    const pending = new AbortController();
    this.#pending = pending;
    this.update({ phase: 'working', activity });
    try {
      return await work(unit, pending.signal);
    } catch (error) {
      // A key counts wrong PINs, so a reload must not offer this one again.
      if (error instanceof Fault && error.hr === HR.E_ACCESSDENIED) this.#pin = undefined;
      throw error;
    } finally {
      if (this.#pending === pending && this.#unit === unit) this.update({ phase: 'ready', activity: undefined });
    }
  }

  cancel(): void {
    this.#pending?.abort();
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#change(() => this.#stop());
  }

  #refuseWhileLent(): void {
    if (this.#state.phase === 'lent') throw new InputError(`The sensor is in use: ${this.#state.activity}.`);
  }

  #change<T>(work: () => Promise<T>): Promise<T> {
    const change = this.#changes.then(work);
    this.#changes = change.catch(() => {});
    return change;
  }

  async #start(choice: UnitChoice, pin: string | undefined, record?: string): Promise<void> {
    const stopped = this.#stop();
    if (this.#closed) return stopped;
    this.#state = stateOf(choice, this.#state.generation + 1);
    this.#pin = pin;
    this.update({});
    await stopped;
    try {
      const from = packageOf(choice);
      this.#watch([librariesOf(choice, from), choice.driver ?? [], from?.inf ?? []].flat());
      const notices: string[] = [];
      const withSensor = await withSource({ ...this.options, record }, (text) => notices.push(text));
      const { options, virtual } = underUserControl(withSensor);
      this.update({ virtual, recording: record });
      const unit = await openHandle(options, {
        onTrace: (entry) => this.#onTrace(entry),
        onNotice: (text) => (this.#state.phase === 'opening' ? notices.push(text) : this.#listeners.onNotice(text)),
        onWaiting: () => this.#state.phase === 'working' && this.update({ phase: 'waiting' }),
      });
      this.#unit = unit;
      this.update({ phase: 'ready', info: unit.info, notices: [...new Set(notices)] });
      void unit.ended.then((fault) => fault && this.#unit === unit && this.#fail(fault));
    } catch (error) {
      this.#pin = undefined;
      this.#fail(error);
    }
  }

  #onTrace(entry: TraceEntry): void {
    this.#listeners.onTrace(entry);
    const { virtual } = this.#state;
    if (virtual?.misbehaviour === 'uncalibrated' && entry.name === 'IOCTL_BIOMETRIC_CALIBRATE')
      this.update({ virtual: { ...virtual, misbehaviour: 'none' } });
  }

  #fail(error: unknown): void {
    void this.#unit?.close().catch(() => {});
    this.#unit = undefined;
    this.update({ phase: 'failed', problem: messageOf(error), activity: undefined, enrollment: undefined });
  }

  async #stop(): Promise<void> {
    const unit = this.#unit;
    this.#unit = undefined;
    this.#unwatch();
    await unit?.close().catch((error) => this.#listeners.onNotice(messageOf(error)));
  }

  #watch(files: string[]): void {
    const watches = files.map((file) => {
      const listener = ({ size }: { size: number }): void => void (size && this.update({ changedFile: file }));
      watchFile(file, { interval: WATCH_INTERVAL_MS, persistent: false }, listener);
      return () => unwatchFile(file, listener);
    });
    this.#unwatch = () => {
      for (const unwatch of watches) unwatch();
    };
  }
}

/** In the window a virtual sensor waits for the user to press the finger. */
function underUserControl(options: UnitOptions): { options: UnitOptions; virtual?: UnitState['virtual'] } {
  if (!isVirtual(options)) return { options };
  const settings = options.sensor?.slice('virtual:'.length) ?? '';
  const { size = SENSOR_SIZE, misbehave = 'none' } = parseVirtualOptions(settings);
  return { options: { ...options, sensor: `virtual:manual,${settings}` }, virtual: { size, misbehaviour: misbehave } };
}
