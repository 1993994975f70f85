import { Captures } from '../../database/captures.ts';
import { Connection } from '../../database/connection.ts';
import type { EnrollmentMap, Explanation } from '../../engine/index.ts';
import { isVirtual, isWbdi } from '../../native-bridge/open-device.ts';
import type { VirtualCommand } from '../../native-bridge/virtual/options.ts';
import { Fault, InputError, messageOf } from '../../winbio/errors.ts';
import { HR, hresultName } from '../../winbio/hresult.ts';
import type { UnitEvents, UnitFunctions } from '../process/unit-process.ts';
import { type Attempt, withoutUndefined } from '../protocol/attempt.ts';
import type { UnitInfo } from '../protocol/info.ts';
import {
  type Cancellable,
  cancellable,
  type Declaration,
  eachOperation,
  type Operations,
  type Unit,
  type Who,
} from '../protocol/operations.ts';
import { databasePath, type UnitOptions } from '../protocol/options.ts';
import type { ShownTemplate } from '../protocol/shown-template.ts';
import type { TraceEntry } from '../protocol/trace-entry.ts';
import { type SensorsProcess, startSensorsProcess } from '../sensors/sensors.ts';
import { nameOf, withAccounts } from './accounts.ts';
import { enroll } from './enroll.ts';
import { UNIT_PROCESS } from './launch.ts';
import { beginRecording, needsWine, withSource } from './prepare.ts';
import { Supervised } from './supervised.ts';

export interface UnitListeners {
  /** Gets each entry when its call begins, and again when it ends. */
  onTrace?(entry: TraceEntry): void;
  /** The sensor is waiting for a finger. */
  onWaiting?(): void;
  /** Something that the user should know, and that stops nothing. */
  onNotice?(text: string): void;
}

type Purpose = NonNullable<Declaration['touch']>;

export type UnitHandle = Supervisor & Unit;

/** Starts a unit in a process of its own. */
export async function openHandle(options: UnitOptions = {}, listeners: UnitListeners = {}): Promise<UnitHandle> {
  const supervisor = new Supervisor(await withSource(options, listeners.onNotice), listeners);
  try {
    await supervisor.start();
  } catch (error) {
    await supervisor.close().catch(() => {});
    throw error;
  }
  const forwarded = eachOperation<Operations>(
    (name, { touch }) =>
      (input = {}) =>
        name === 'enroll' ? enroll(unit, input as never) : supervisor.run(name, input, touch),
  );
  const unit: UnitHandle = Object.assign(
    supervisor,
    forwarded,
    withAccounts(forwarded, supervisor.db, supervisor.info),
  );
  return unit;
}

/** Calls the unit's process, one operation at a time, and survives it. */
class Supervisor {
  readonly options: UnitOptions;
  readonly db: Connection;
  info!: UnitInfo;
  readonly #listeners: UnitListeners;
  #process!: Supervised<UnitFunctions>;
  #deviceLender?: SensorsProcess;
  #queue: Promise<unknown> = Promise.resolve();
  #operations = 0;
  #sample?: { bir?: Uint8Array };
  #closing?: Promise<void>;

  constructor(options: UnitOptions, listeners: UnitListeners) {
    this.options = { ...options, db: databasePath(options) };
    this.#listeners = listeners;
    this.db = new Connection(databasePath(options));
  }

  /** Resolves when the unit's process has gone, with the Fault if it crashed, hung or exited by itself. */
  get ended(): Promise<Fault | undefined> {
    return this.#process.ended;
  }

  async start(): Promise<void> {
    const { onTrace, onWaiting, onNotice } = this.#listeners;
    const events: UnitEvents = {
      waiting: () => onWaiting?.(),
      notice: (text) => onNotice?.(text),
      sampled: (bir) => {
        this.#sample = { bir };
      },
    };
    const wine = needsWine(this.options);
    beginRecording(this.options);
    // From inside Wine, USB is out of reach, and so are files with a colon in their name.
    this.#deviceLender = wine && !isWbdi(this.options) ? await startSensorsProcess(undefined, { onTrace }) : undefined;
    const remoteDevice = await this.#deviceLender?.remote.lend();
    this.#process = await Supervised.start(UNIT_PROCESS, events, { wine, deadline: this.options.deadline, onTrace });
    this.info = await this.#inTurn(() => this.#process.remote.startUp(this.options, remoteDevice));
    for (const notice of this.info.notices) onNotice?.(notice);
  }

  /** A touch is kept with its outcome, even when it crashed the engine. */
  run(name: Parameters<UnitFunctions['run']>[0], { signal, ...input }: Cancellable, touch?: Purpose): Promise<unknown> {
    return this.#inTurn(async () => {
      const { remote } = this.#process;
      this.#sample = undefined;
      const isKept = !('keep' in input && input.keep === false);
      const result = await cancellable(remote.run(name, input), signal, remote.cancel).catch((error) => {
        if (touch && isKept)
          this.#keep(touch, { result: hresultName((error instanceof Fault && error.hr) || HR.E_UNEXPECTED) });
        throw error;
      });
      if (!('result' in result)) return result;
      const attempt = { ...result, identity: result.identity && nameOf(this.db, result.identity) };
      return withoutUndefined({ ...attempt, ...(touch && (isKept ? this.#keep(touch, attempt) : this.#sampled())) });
    });
  }

  /** One of a study's calls, which verify one sample against many fingers. */
  lineup<T>(call: (remote: Pick<UnitFunctions, 'hurry' | 'recordOf' | 'admit' | 'view'>) => Promise<T>): Promise<T> {
    return this.#inTurn(() => call(this.#process.remote));
  }

  shownTemplate(who: Who): Promise<ShownTemplate> {
    return this.#inTurn(() => this.#process.remote.shownTemplate(who));
  }

  /** Places a finger for the pending or the next capture, or sets how the sensor misbehaves. */
  async commandVirtualSensor(command: VirtualCommand): Promise<void> {
    if (!isVirtual(this.options)) throw new InputError('This unit has no virtual sensor.');
    await this.#process.remote.commandVirtualSensor(command);
  }

  setThreshold(threshold: number): Promise<void> {
    return this.#process.remote.setThreshold(threshold);
  }

  /** The paired minutiae of the last identify or verify, if the reference engine compared anything. */
  explainLastMatch(): Promise<Explanation | undefined> {
    return this.#process.remote.explain();
  }

  /** The touches of the open enrollment, if the reference engine has any. */
  enrollmentMap(): Promise<EnrollmentMap | undefined> {
    return this.#process.remote.enrollmentMap();
  }

  close(): Promise<void> {
    this.#closing ??= (async () => {
      try {
        if (this.#process?.alive) await this.#process.remote.shutDown();
      } finally {
        await this.#process?.stop();
        await this.#deviceLender?.stop();
        await this.#queue;
        this.db.close();
      }
    })();
    return this.#closing;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const operation = this.#queue.then(() => {
      if (this.#closing) throw new InputError('The unit is closed.');
      return work()
        .finally(() => this.#process.traced(++this.#operations))
        .then(
          (result) => this.#noted(result),
          (error) => {
            throw this.#process.misses.explain(error);
          },
        );
    });
    this.#queue = Promise.allSettled([operation]).then(() => {});
    return operation;
  }

  /** A negative answer may be all that an engine says of a request that was refused. */
  #noted<T>(result: T): T {
    const note = Object(result).ok === false && this.#process.misses.note();
    if (note) this.#listeners.onNotice?.(note);
    return result;
  }

  #sampled(): Pick<Attempt, 'bir'> {
    return { bir: this.#sample?.bir };
  }

  #keep(purpose: Purpose, outcome: Partial<Attempt> & { result: string }): Pick<Attempt, 'bir' | 'captureId'> {
    if (!this.#sample && !outcome.rejectDetail) return {};
    const bir = this.#sample?.bir;
    try {
      return {
        bir,
        captureId: new Captures(this.db).add({ ...outcome, purpose, sensor: this.info.device.model }, bir)?.id,
      };
    } catch (error) {
      this.#listeners.onNotice?.(`The capture was not kept. ${messageOf(error)}`);
      return { bir };
    }
  }
}
