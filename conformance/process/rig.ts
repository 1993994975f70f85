import { randomUUID } from 'node:crypto';
import { type Probe, probe } from '../../native-bridge/library/abi.ts';
import type { NativePipeline } from '../../native-bridge/library/native-pipeline.ts';
import { callNative } from '../../native-bridge/library/threads.ts';
import type { SecureFacts } from '../../native-bridge/secure-chip/chip.ts';
import { INVALID_HANDLE_VALUE } from '../../native-bridge/windows/win32.ts';
import type { Assembly } from '../../unit/process/assemble.ts';
import { checked } from '../../unit/process/checked.ts';
import { type Configuration, Lifecycle } from '../../unit/process/lifecycle.ts';
import type { Tracer } from '../../unit/process/tracer.ts';
import { type Subject, Workflows } from '../../unit/process/workflows.ts';
import {
  ADAPTER_KINDS,
  type AdapterKind,
  type Adapters,
  type Args,
  functionName,
  type Pipeline,
  type Returned,
  SLOTS,
} from '../../winbio/adapters.ts';
import { Capability } from '../../winbio/constants.ts';
import { failed, HR, hresultName } from '../../winbio/hresult.ts';
import { type Identity, IdentityType, isSubject, sameIdentity } from '../../winbio/identity.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { ANY_FINGER } from '../../winbio/sub-factor.ts';
import { blockedBy } from '../causes.ts';
import { isChip } from '../report.ts';
import { Avoided, type Called, Skip, skipUnless } from './expect.ts';
import type { Fingers } from './fingers.ts';
import { ALICE, BOB, CAROL } from './subjects.ts';
import { AT_ONCE_MS, signalledWithin, type Tap } from './tap.ts';
import { RigThreads } from './threads.ts';
import { type Call, type SlotOf, Watch } from './watch.ts';

export interface RigSettings {
  /** The unit's scratch database. Those of the checks are named after it, so that a missing one is not blamed. */
  db: string;
  /** On a unit that stores on its chip, checks may enroll and delete identities of their own. */
  writeToChip?: boolean;
}

const OPENINGS = ['openDatabase', 'createDatabase'];
const ENROLLMENTS = ['createEnrollment', 'createEnrollmentAuthenticated'];
/** A secure unit gets their authenticated twins instead. */
const PLAIN = ['createEnrollment', 'identifyFeatureSet', 'verifyFeatureSet'];
const WRITES = [...ENROLLMENTS, 'commitEnrollment', 'createKey', 'createDatabase', 'addRecord', 'deleteRecord'];

/** The unit under test, as a check sees it. Each check finds it detached, with no database yet. */
export class Rig {
  /** The three adapters and the device, in whatever state they are. */
  readonly pipeline: Pipeline;
  readonly watch: Watch;
  readonly fingers: Fingers;
  readonly tap: Tap;
  readonly threads: RigThreads;
  /** The C side of the pipeline. Only a library's adapter keeps its context and handle there. */
  readonly native: NativePipeline;
  /** The device matches or stores on its chip. */
  readonly onChip: boolean;
  readonly isStandIn: boolean;
  readonly secure: SecureFacts;
  /** What earlier checks found out, so that later ones need not. */
  readonly known: { usesDevice?: boolean; needsVariety?: boolean; neverEnrolls?: Error; stalls?: boolean } = {};
  /** Functions that broke down, each with the check that showed it. */
  avoid: Record<string, string | undefined> = {};
  /** Each workflow activates and deactivates the unit, as on Windows. Otherwise it stays active for a check's own calls. */
  idles = false;
  readonly #settings: RigSettings;
  readonly #tracer: Tracer;
  readonly #capabilities: string;
  readonly #sensorHandle: bigint;
  #configuration: Configuration;
  #lifecycle?: Lifecycle;
  #closeSession?: () => void;

  constructor(
    parts: Assembly & Pick<Rig, 'native' | 'fingers' | 'tap' | 'secure'> & { tracer: Tracer },
    settings: RigSettings,
  ) {
    this.pipeline = parts.pipeline;
    this.#settings = settings;
    this.#tracer = parts.tracer;
    this.fingers = parts.fingers;
    this.tap = parts.tap;
    this.native = parts.native;
    this.threads = new RigThreads(parts.native);
    this.secure = parts.secure;
    this.#capabilities = parts.info.device.capabilities;
    this.onChip = isChip(parts.info.device.capabilities);
    this.isStandIn = Boolean(parts.info.isStandIn);
    this.watch = new Watch(parts.pipeline, (call) => this.#guard(call));
    this.#sensorHandle = this.native.get('sensorHandle');
    this.#configuration = this.#fresh(parts.configuration);
  }

  /** The arguments that name the scratch database. */
  get database(): Args<Adapters['storage']['openDatabase']> {
    const { databaseId, filePath } = this.#configuration;
    return { databaseId, filePath, connectString: '' };
  }

  get sensorMode(): number {
    return this.#configuration.sensorMode;
  }

  /** By the device, or once the unit is started, by the sensor adapter. */
  announces(capability: keyof typeof Capability): boolean {
    const own = this.#lifecycle?.sensorCapabilities ?? 0;
    return this.#capabilities.split('|').includes(capability) || Boolean(own & Capability[capability]);
  }

  /** Attaches the adapters in Windows' order, up to but not including `before`. */
  attach(before?: AdapterKind): Pipeline {
    const kinds = ADAPTER_KINDS.slice(0, before && ADAPTER_KINDS.indexOf(before));
    this.#needsAttach(kinds);
    for (const kind of kinds) checked(functionName(kind, 'attach'), this.pipeline[kind].attach());
    return this.pipeline;
  }

  /** The whole start-up and an activation, or what is missing of them. */
  start(): Pipeline {
    this.#closeSession ??= this.#started().openSession();
    return this.pipeline;
  }

  /** Ends the activation that `start` began. */
  deactivate(): void {
    this.#closeSession?.();
    this.#closeSession = undefined;
  }

  /** The service's workflows on the started unit. */
  unit(): Workflows {
    if (this.idles) this.deactivate();
    else this.start();
    return new Workflows(this.pipeline, this.#started());
  }

  /** A call at the level of the C interface, with outputs that are poisoned first and guarded behind. */
  probe<K extends AdapterKind, S extends SlotOf<K>>(
    kind: K,
    slot: S,
    inputs?: Args<Adapters[K][S]>,
    replace?: Record<string, bigint>,
  ): Probe<Returned<Adapters[K][S]> & Called> {
    const probed = probe(this.native, kind, slot, inputs as never, replace) as Probe<Outcome>;
    return { ...probed, outcome: { ...probed.outcome, call: functionName(kind, slot) } } as never;
  }

  /** Calls a function of a library that the bench has no other use for, with NULL for each argument. */
  callWithNulls(kind: AdapterKind, name: string, address: bigint, count: number): Called {
    const call = () => callNative(address, Array(count).fill(0n));
    const ending = (hr: number) => ({ result: hresultName(hr), failed: failed(hr) });
    return { hr: this.#tracer.call({ kind, name, vendor: true }, call, ending), call: name };
  }

  tableOf(kind: AdapterKind): NonNullable<ReturnType<NativePipeline['tableOf']>> {
    const table = this.native.tableOf(kind);
    skipUnless(table, `This is a rule for a library, and the ${kind} adapter is built in.`);
    return table;
  }

  /** Skips the check unless the adapter's table has these slots. */
  needs<K extends AdapterKind>(kind: K, ...slots: SlotOf<K>[]): void {
    const table = this.native.tableOf(kind);
    for (const slot of table ? slots : []) {
      const { since } = SLOTS[kind][slot];
      const version = table?.facts.version ?? '';
      const name = functionName(kind, slot);
      skipUnless(
        Number.parseInt(version, 10) >= since,
        `${name} came with version ${since}.0, and the table is ${version}.`,
      );
      skipUnless(table?.functions.has(slot), `${name} is NULL in the table.`);
    }
  }

  /** Why the latest E_NOTIMPL is not this check's to report: a NULL slot has its own, and a chip keeps much to itself. */
  excuse(): string | undefined {
    const calls = this.watch.calls.slice(this.watch.calls.findLastIndex(({ outcome }) => !failed(outcome.hr)) + 1);
    const absent = calls.find(({ kind, slot }) => this.native.tableOf(kind)?.functions.has(slot) === false);
    if (absent) return `${functionName(absent.kind, absent.slot)} is NULL in the table.`;
    const isChips = this.onChip || (this.watch.storageUsesDevice && calls.some(({ kind }) => kind === 'storage'));
    return isChips ? 'It needs a function that this match-on-chip unit leaves out, which is allowed.' : undefined;
  }

  /** Undoes what is open, in Windows' order. The database stays, for the next start. */
  stop(): void {
    this.#closeDatabase();
    for (const kind of ADAPTER_KINDS.toReversed()) this.#undo(kind, ['attach'], 'detach');
    this.#lifecycle = this.#closeSession = undefined;
  }

  /** Leaves no trace of a check, however it ended. Says whether the unit is fit for another. */
  async shutDown(): Promise<boolean> {
    const { native } = this;
    native.set('sensorHandle', this.#sensorHandle);
    if (!(await this.#endCapture())) return false;
    this.idles = false;
    this.threads.use = 'same';
    this.fingers.reset();
    this.tap.onCapture = undefined;
    this.tap.captures = 0;
    this.#deleteTemplates();
    this.#eraseDatabase();
    this.stop();
    // A Detach that leaves these behind fails its own check, and no other.
    for (const kind of ADAPTER_KINDS) native.set(`${kind}Context`, 0n);
    native.set('engineHandle', INVALID_HANDLE_VALUE);
    native.set('storageHandle', INVALID_HANDLE_VALUE);
    native.set('sensorHandle', this.#sensorHandle);
    this.watch.forget();
    this.#configuration = this.#fresh(this.#configuration);
    return !this.known.stalls;
  }

  #closeDatabase(): void {
    this.#undo('engine', ENROLLMENTS, 'discardEnrollment');
    for (const kind of ADAPTER_KINDS) this.#undo(kind, ['activate'], 'deactivate');
    this.threads.end();
    for (const kind of ADAPTER_KINDS) this.#undo(kind, ['pipelineInit'], 'pipelineCleanup');
    this.#undo('storage', OPENINGS, 'closeDatabase');
  }

  /** A vendor's storage adapter may have room for only one. On a chip the guard prevents this. */
  #eraseDatabase(): void {
    const created = this.watch.all('storage', 'createDatabase').find(({ outcome }) => !failed(outcome.hr));
    if (!created || !this.native.isNative('storage')) return;
    this.#closeDatabase();
    unlessAvoided(() => {
      for (const kind of ADAPTER_KINDS) if (!this.#isAttached(kind)) this.pipeline[kind].attach();
      this.pipeline.storage.eraseDatabase(created.inputs);
    });
  }

  #undo(kind: AdapterKind, begins: string[], end: string): void {
    const adapter = this.pipeline[kind] as unknown as Record<string, () => unknown>;
    if (this.#isAttached(kind) && this.watch.isOpen(kind, begins, end)) unlessAvoided(() => adapter[end]());
  }

  #isAttached(kind: AdapterKind): boolean {
    return this.watch.isOpen(kind, ['attach'], 'detach');
  }

  async #endCapture(): Promise<boolean> {
    const { sensor } = this.pipeline;
    const latest = this.watch.calls.findLast(
      ({ slot, outcome }) => 'overlapped' in outcome || (slot === 'finishCapture' && outcome.hr !== HR.E_POINTER),
    );
    const { overlapped } = (latest?.outcome ?? {}) as Returned<typeof sensor.startCapture>;
    if (!(await this.tap.drain(AT_ONCE_MS))) return false;
    if (!overlapped || !this.#isAttached('sensor')) return true;
    unlessAvoided(() => sensor.cancel());
    if (!(await signalledWithin(AT_ONCE_MS, overlapped))) return false;
    unlessAvoided(() => sensor.finishCapture());
    return true;
  }

  /** For a store that outlives its scratch file, as a chip does. */
  #deleteTemplates(): void {
    const { engine, storage } = this.pipeline;
    const hasWritten = this.watch.calls.some(({ slot }) => slot === 'commitEnrollment' || slot === 'addRecord');
    const isOurs = !this.onChip && !this.native.isNative('storage');
    if (!hasWritten || isOurs || !this.watch.isOpen('storage', OPENINGS, 'closeDatabase')) return;
    this.#undo('engine', ENROLLMENTS, 'discardEnrollment');
    // A chip may take a deletion only while it is active.
    for (const kind of ADAPTER_KINDS.toReversed())
      if (this.watch.last(kind, 'deactivate') && !this.watch.isOpen(kind, ['activate'], 'deactivate'))
        unlessAvoided(() => this.pipeline[kind].activate());
    for (const identity of [ALICE.identity, BOB.identity, CAROL.identity, ...this.#enrolledIds()])
      unlessAvoided(() => storage.deleteRecord({ identity, subFactor: ANY_FINGER }));
    unlessAvoided(() => engine.refreshCache());
  }

  /** On a secure sensor, these are the only templates that are the running check's own. */
  #enrolledIds(): Identity[] {
    const identities = this.watch.all('engine', 'commitEnrollment').map(({ inputs }) => inputs.identity);
    return identities.filter(({ type }) => type === IdentityType.SECURE_ID);
  }

  #started(): Lifecycle {
    if (!this.#lifecycle) {
      this.#needsAttach(ADAPTER_KINDS);
      this.#lifecycle = new Lifecycle(this.pipeline, this.#configuration, this.threads);
      this.#lifecycle.startUp();
    }
    return this.#lifecycle;
  }

  #hasNoDatabase(): boolean {
    return this.watch.last('storage', 'openDatabase')?.outcome.hr === HR.WINBIO_E_DATABASE_CANT_FIND;
  }

  #fresh(configuration: Configuration): Configuration {
    const id = randomUUID();
    const databaseId = this.onChip ? configuration.databaseId : id;
    // One SQLite file holds any number of databases, and a new file costs more than most checks do.
    const name = this.native.isNative('storage') ? id : process.pid;
    return { ...configuration, databaseId, filePath: `${this.#settings.db}.${name}.dat` };
  }

  #unlessBroken(name: string): void {
    const shownBy = this.avoid[name];
    if (shownBy) throw new Avoided(blockedBy(shownBy, name));
  }

  /** Before any is attached, because an earlier adapter's Attach may be slow. */
  #needsAttach(kinds: readonly AdapterKind[]): void {
    for (const kind of kinds) this.#unlessBroken(functionName(kind, 'attach'));
  }

  /** Every call passes here, so no check can harm a chip by an oversight. */
  #guard({ kind, slot, inputs }: Omit<Call, 'outcome'>): void {
    this.#unlessBroken(functionName(kind, slot));
    // A vendor's storage adapter may keep its records on a real device that does not say so.
    const mayReachChip = this.onChip || (this.fingers.real && this.native.isNative('storage'));
    const isOwn = (who: Identity): boolean => isSubject(who) || this.#enrolledIds().some((id) => sameIdentity(id, who));
    const erases = slot === 'eraseDatabase' || (slot === 'deleteRecord' && !isOwn((inputs as Subject).identity));
    const recreates = this.onChip && slot === 'createDatabase' && !this.#hasNoDatabase();
    skipUnless(!(mayReachChip && (erases || recreates)), 'It could erase a chip, which no check does.');
    const hasTwins = this.onChip || this.native.tableOf('engine')?.functions.has('identifyFeatureSetAuthenticated');
    const isReplaced = PLAIN.includes(slot) && hasTwins && this.announces('SCP_V1');
    skipUnless(!isReplaced, 'A secure unit gets the authenticated calls instead: see the secure suite.');
    if (!this.onChip) return;
    skipUnless(
      this.#settings.writeToChip || !WRITES.includes(slot),
      'It writes to the chip, which must be asked for (--write-to-chip).',
    );
  }
}

function unlessAvoided(call: () => unknown): void {
  try {
    call();
  } catch (error) {
    if (!(error instanceof Skip)) throw error;
  }
}
