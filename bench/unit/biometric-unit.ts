import { extname } from 'node:path';
import { Accounts, identityOf } from '../../database/accounts.ts';
import { type Capture, Captures } from '../../database/captures.ts';
import { Connection } from '../../database/connection.ts';
import { deleteFromOtherEngines, templatesOfOtherEngines } from '../../database/other-engines.ts';
import type { Explanation } from '../../engine/index.ts';
import { isVirtual, isWbdi } from '../../native-bridge/open-device.ts';
import type { VirtualCommand } from '../../native-bridge/virtual/options.ts';
import { Fault, InputError, messageOf } from '../../winbio/errors.ts';
import { HR, hresultName } from '../../winbio/hresult.ts';
import { formatIdentity, type Identity } from '../../winbio/identity.ts';
import { ANY_FINGER, fingerName, isOneFinger, parseFinger } from '../../winbio/sub-factor.ts';
import type { IoctlReply, IoctlRequest } from '../../winbio/wbdi.ts';
import { needsWine } from '../process/launch.ts';
import type { Rpc } from '../process/rpc.ts';
import { Supervised } from '../process/supervised.ts';
import { type SensorsProcess, startSensorsProcess } from '../sensors/sensors.ts';
import type { TraceEntry } from '../trace/entry.ts';
import type { UnitInfo } from './assemble.ts';
import { type Attempt, attemptOf, withoutUndefined } from './attempt.ts';
import { databasePath, REFERENCE_DATABASE_ID, type UnitOptions } from './options.ts';
import type { Finding, Named, UnitEvents, UnitFunctions, UnitOperations } from './service.ts';
import type { Challenge } from './tpm.ts';

export interface UnitListeners {
  /** Gets each entry when its call begins, and again when it ends. */
  onTrace?(entry: TraceEntry): void;
  /** The sensor is waiting for a finger. */
  onWaiting?(): void;
  /** Something that the user should know, and that stops nothing. */
  onNotice?(text: string): void;
}

export interface Cancellable {
  /** Ends the wait for a finger, with the result `WINBIO_E_CANCELED`. */
  signal?: AbortSignal;
}

/** `identity` is a name, a GUID or a SID. `finger` is a name such as `right-index`, or a number. */
export interface Who {
  identity: string;
  finger?: string | number;
}

export interface EnrolledTemplate {
  identity: string;
  finger: string;
  /** In bytes. */
  size: number;
  /** The adapter id of the vendor's engine that made it, where that is not this unit's engine. */
  engine?: string;
}

function named({ identity, finger }: Who): Named {
  identityOf(identity);
  return { who: identity, subFactor: finger === undefined ? ANY_FINGER : parseFinger(String(finger)) };
}

/** A unit in a process of its own. Operations queue up. Each gives its answer, or rejects with a Fault if something broke. */
export class BiometricUnit {
  readonly options: UnitOptions;
  readonly #listeners: UnitListeners;
  readonly #db: Connection;
  #process!: Supervised<UnitFunctions>;
  #info!: UnitInfo;
  #deviceLender?: SensorsProcess;
  #queue: Promise<unknown> = Promise.resolve();
  #operations = 0;
  #sample?: { bir?: Uint8Array };
  #enrolling?: string;
  #closing?: Promise<void>;

  static async open(options: UnitOptions = {}, listeners: UnitListeners = {}): Promise<BiometricUnit> {
    const unit = new BiometricUnit(options, listeners);
    try {
      await unit.#start();
      return unit;
    } catch (error) {
      await unit.close().catch(() => {});
      throw error;
    }
  }

  private constructor(options: UnitOptions, listeners: UnitListeners) {
    this.options = { ...options, db: databasePath(options) };
    this.#listeners = listeners;
    this.#db = new Connection(databasePath(options));
  }

  get info(): UnitInfo {
    return this.#info;
  }

  /** Resolves when the unit's process has gone, with the Fault if it crashed, hung or exited by itself. */
  get ended(): Promise<Fault | undefined> {
    return this.#process.ended;
  }

  /** A raw sample. The engine does not see it, so only the sensor can reject it. */
  capture({ signal }: Cancellable = {}): Promise<Attempt> {
    return this.#touch('capture', (remote) => remote.capture(), signal);
  }

  async beginEnrollment(who: Required<Who>): Promise<Attempt> {
    const subject = named(who);
    if (!isOneFinger(subject.subFactor)) throw new InputError('An enrollment is of one finger, such as right-index.');
    const begun = await this.#attempt((remote) => remote.beginEnrollment(subject));
    if (begun.ok) this.#enrolling = who.identity;
    return begun;
  }

  /** The result is `WINBIO_I_MORE_DATA` until the template is complete, and then `S_OK`. */
  enrollSample({ signal }: Cancellable = {}): Promise<Attempt> {
    return this.#touch('enroll', (remote) => remote.enrollSample(), signal);
  }

  /** The payload is stored with the template, and comes back with each match. */
  async commitEnrollment(payload?: Uint8Array): Promise<Attempt> {
    const who = this.#enrolling;
    const accounts = new Accounts(this.#db);
    const isNewName = who !== undefined && accounts.nameOf(identityOf(who)) === undefined;
    // The name goes first, so that no crash leaves a template without it.
    if (isNewName) accounts.remember(who);
    const committed = await this.#attempt((remote) => remote.commitEnrollment(payload));
    if (isNewName && !committed.ok) accounts.forget(identityOf(who));
    this.#enrolling = undefined;
    return committed;
  }

  discardEnrollment(): Promise<Attempt> {
    this.#enrolling = undefined;
    return this.#attempt((remote) => remote.discardEnrollment());
  }

  /** With `secure`, the bench plays the TPM and checks the engine's authorization. */
  identify({ signal, secure }: Cancellable & { secure?: Challenge } = {}): Promise<Attempt> {
    return this.#touch('identify', (remote) => remote.identify(secure), signal);
  }

  /** Without a finger, any of the identity's fingers matches. */
  async verify(who: Who, { signal }: Cancellable = {}): Promise<Attempt> {
    const subject = named(who);
    return this.#touch('verify', (remote) => remote.verify(subject), signal);
  }

  async templates(): Promise<EnrolledTemplate[]> {
    const own = await this.#operate((remote) => remote.templates());
    const others = this.#seesAllEngines() ? templatesOfOtherEngines(this.#db, REFERENCE_DATABASE_ID) : [];
    return [
      ...own.map(({ identity, who, subFactor, size }) => ({
        identity: this.#nameOf(identity, who),
        finger: fingerName(subFactor),
        size,
      })),
      ...others.map(({ subFactor, size, engine, ...identity }) => ({
        identity: this.#nameOf(identity),
        finger: fingerName(subFactor),
        size,
        engine,
      })),
    ];
  }

  /** Without a finger, all of the identity's templates go. */
  async deleteTemplates(who: Who): Promise<Attempt> {
    const subject = named(who);
    const identity = identityOf(who.identity);
    const deleted = await this.#attempt(async (remote) => {
      const finding = await remote.deleteTemplates(subject);
      const mayDelete = this.#seesAllEngines() && finding.hr !== HR.WINBIO_E_ENROLLMENT_IN_PROGRESS;
      return mayDelete && deleteFromOtherEngines(this.#db, REFERENCE_DATABASE_ID, identity, subject.subFactor)
        ? { ...finding, hr: HR.S_OK }
        : finding;
    });
    // Only our own storage can tell whether another template still needs the name.
    const isLast = subject.subFactor === ANY_FINGER || this.#info.adapters.storage.origin === 'ridgebench';
    if (deleted.ok && isLast) new Accounts(this.#db).forget(identity);
    return deleted;
  }

  /** Erases every template of this engine. On a chip that includes the fingers that its owner signs in with. */
  async eraseDatabase(): Promise<Attempt> {
    const before = this.#info.adapters.storage.origin === 'ridgebench' ? await this.templates() : [];
    const erased = await this.#attempt((remote) => remote.eraseDatabase());
    this.#db.transaction(() => {
      for (const { identity } of before) new Accounts(this.#db).forget(identityOf(identity));
    });
    return erased;
  }

  /** Sends a request straight to the device, past the sensor adapter. */
  sendIoctl(request: IoctlRequest, { signal }: Cancellable = {}): Promise<IoctlReply> {
    return this.#operate((remote) => remote.sendIoctl(request), signal);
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

  /** Cancels what is pending, shuts the adapters down and ends the process. Rejects if an adapter crashes on the way. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      try {
        if (this.#process?.alive) await this.#process.remote.shutDown();
      } finally {
        await this.#process?.stop();
        await this.#deviceLender?.stop();
        await this.#queue;
        this.#db.close();
      }
    })();
    return this.#closing;
  }

  async #start(): Promise<void> {
    const { onTrace, onWaiting, onNotice } = this.#listeners;
    const events: UnitEvents = {
      waiting: () => onWaiting?.(),
      notice: (text) => onNotice?.(text),
      sampled: (bir) => {
        this.#sample = { bir };
      },
    };
    const wine = needsWine(this.options);
    // From inside Wine, USB is out of reach, and so are files with a colon in their name.
    this.#deviceLender = wine && !isWbdi(this.options) ? await startSensorsProcess() : undefined;
    const remoteDevice = await this.#deviceLender?.remote.lend();
    const module = new URL(`./unit-process${extname(import.meta.url)}`, import.meta.url);
    this.#process = await Supervised.start(module, events, { wine, deadline: this.options.deadline, onTrace });
    this.#info = await this.#operate((remote) => remote.startUp(this.options, remoteDevice));
    for (const notice of this.#info.notices) onNotice?.(notice);
  }

  #operate<T>(call: (remote: Rpc<UnitOperations>) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const operation = this.#queue.then(async () => {
      if (this.#closing) throw new InputError('The unit is closed.');
      const { remote } = this.#process;
      const cancel = (): void => void remote.cancel().catch(() => {});
      const answer = call(remote);
      if (signal?.aborted) cancel();
      signal?.addEventListener('abort', cancel);
      try {
        return await answer;
      } finally {
        signal?.removeEventListener('abort', cancel);
        await this.#process.traced(++this.#operations);
      }
    });
    this.#queue = Promise.allSettled([operation]).then(() => {});
    return operation;
  }

  #attempt(call: (remote: Rpc<UnitOperations>) => Promise<Finding>): Promise<Attempt> {
    return this.#operate(async (remote) => this.#attemptOf(await call(remote)));
  }

  #attemptOf(finding: Finding): Attempt {
    return attemptOf(finding, finding.identity && this.#nameOf(finding.identity, finding.who));
  }

  /** An operation that takes a finger. The touch is kept with its outcome, even when it crashed the engine. */
  #touch(
    purpose: Capture['purpose'],
    call: (remote: Rpc<UnitOperations>) => Promise<Finding>,
    signal?: AbortSignal,
  ): Promise<Attempt> {
    return this.#operate(async (remote) => {
      this.#sample = undefined;
      const finding = await call(remote).catch((error) => {
        if (this.#sample)
          this.#keep(purpose, { result: hresultName((error instanceof Fault && error.hr) || HR.E_UNEXPECTED) });
        throw error;
      });
      const attempt = this.#attemptOf(finding);
      return withoutUndefined({ ...attempt, ...this.#keep(purpose, attempt) });
    }, signal);
  }

  #keep(
    purpose: Capture['purpose'],
    outcome: Partial<Attempt> & { result: string },
  ): Pick<Attempt, 'bir' | 'captureId'> {
    if (!this.#sample && !outcome.rejectDetail) return {};
    const bir = this.#sample?.bir;
    try {
      return {
        bir,
        captureId: new Captures(this.#db).add({ ...outcome, purpose, sensor: this.#info.device.model }, bir)?.id,
      };
    } catch (error) {
      this.#listeners.onNotice?.(`The capture was not kept. ${messageOf(error)}`);
      return { bir };
    }
  }

  /** A unit that is all ours also lists and deletes what vendors' engines left in the file, so nothing is out of reach. */
  #seesAllEngines(): boolean {
    return this.#info.adapters.engine.origin === 'ridgebench' && this.#info.adapters.storage.origin === 'ridgebench';
  }

  #nameOf(identity: Identity, who?: string): string {
    return new Accounts(this.#db).nameOf(identity) ?? who ?? formatIdentity(identity);
  }
}
