import type { AdapterThreads } from '../../native-bridge/library/threads.ts';
import { type AdapterKind, functionName, type Pipeline } from '../../winbio/adapters.ts';
import {
  HashOid,
  MAX_CALIBRATION_BYTES,
  MAX_PRIVATE_TYPE_BYTES,
  SensorMode,
  TYPE_FINGERPRINT,
} from '../../winbio/constants.ts';
import { Fault } from '../../winbio/errors.ts';
import { type Guid, NULL_GUID } from '../../winbio/guid.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import { WILDCARD } from '../../winbio/identity.ts';
import { EXTENDED_ENGINE_INFO, EXTENDED_SENSOR_INFO, EXTENDED_STORAGE_INFO } from '../../winbio/layouts.ts';
import { checked, optional } from './checked.ts';

/** What Windows reads from the registry. */
export interface Configuration {
  databaseId: Guid;
  filePath: string;
  sensorMode: number;
  /** The INF or the user named it, so no other is tried. */
  isModeGiven?: boolean;
  /** Set only when the user has asked for one. Windows was not seen to set any. */
  hash?: keyof typeof HashOid;
  /** The connection string without which a chip refuses to be erased. */
  eraseConfirmation?: string;
}

const SENSOR_FIRST: AdapterKind[] = ['sensor', 'engine', 'storage'];
const STORAGE_FIRST = SENSOR_FIRST.toReversed();
/** As in Microsoft's sample INF. */
const INITIAL_SIZE = 32;
const MAX_CALIBRATION_FORMATS = 16;
const ANTI_SPOOF_DISABLE = 0;
/** Our own adapters have only the one thread. */
const ONE_THREAD: AdapterThreads = { begin() {}, end() {}, aside: (work) => work() };

/** Takes a unit through start-up, each activation and shut-down, in the order of the Windows Biometric Service. */
export class Lifecycle {
  /** The room for the engine's calibration data. 0 when no dynamic calibration was negotiated. */
  calibrationSize = 0;
  /** As the sensor adapter announced them at the start-up. */
  sensorCapabilities = 0;
  threads: AdapterThreads;
  readonly #pipeline: Pipeline;
  readonly #configuration: Configuration;
  /** The calls that undo what has been done. Running them last to first gives the documented order. */
  readonly #owed: (() => unknown)[] = [];
  /** How many of them the start-up left. */
  #owedWhenIdle = 0;
  readonly #sessions = new Set<object>();
  #hasHashAlgorithm = false;

  constructor(pipeline: Pipeline, configuration: Configuration, threads: AdapterThreads = ONE_THREAD) {
    this.#pipeline = pipeline;
    this.#configuration = configuration;
    this.threads = threads;
  }

  /** A thread for an activation costs more than a study's calls in it. Call it while the unit is idle. */
  keepToOneThread(): void {
    this.threads = ONE_THREAD;
  }

  /** Leaves the unit idle. After a Fault, `shutDown` undoes as much as was done. */
  startUp(): void {
    const { sensor, storage } = this.#pipeline;
    this.#stage(SENSOR_FIRST, 'attach', 'detach', checked);
    this.openDatabase();
    this.#owed.push(() => storage.closeDatabase());
    this.#setMode();
    this.#negotiateCalibration();
    this.#passPrivateSensorType();
    this.#stage(STORAGE_FIRST, 'pipelineInit', 'pipelineCleanup', optional);
    const { hr, sensorInfo } = sensor.queryExtendedInfo({ sensorInfoSize: EXTENDED_SENSOR_INFO.size });
    if (!failed(hr)) this.sensorCapabilities = sensorInfo?.genericSensorCapabilities ?? 0;
    storage.queryExtendedInfo({ storageInfoSize: EXTENDED_STORAGE_INFO.size });
    this.#owedWhenIdle = this.#owed.length;
  }

  /** Gives the function that closes the session. The unit is active for as long as any is open. */
  openSession(): () => void {
    if (!this.#sessions.size) this.#activate();
    const close = (): void => {
      if (this.#sessions.delete(close) && !this.#sessions.size) this.#undoDownTo(this.#owedWhenIdle);
    };
    this.#sessions.add(close);
    return close;
  }

  shutDown(): void {
    this.#sessions.clear();
    this.#undoDownTo(0);
  }

  /** Sets the algorithm that the user asked for, the first time that a hash is wanted. */
  wantHash(): void {
    const { engine } = this.#pipeline;
    const { hash } = this.#configuration;
    if (!hash || this.#hasHashAlgorithm) return;
    engine.queryHashAlgorithms();
    const set = engine.setHashAlgorithm({ algorithmBuffer: new TextEncoder().encode(`${HashOid[hash]}\0`) });
    // An engine that makes no hashes works without. One that refuses another algorithm must not pass for having taken it.
    if (hash !== 'sha1') checked('EngineAdapterSetHashAlgorithm', set);
    this.#hasHashAlgorithm = true;
  }

  /** Opens the database, or creates it. */
  openDatabase(): void {
    const { engine, storage } = this.#pipeline;
    const { databaseId, filePath } = this.#configuration;
    const path = { databaseId, filePath, connectString: '' };
    const opened = storage.openDatabase(path);
    // Creating over a database that exists could destroy it.
    const exists =
      opened.hr === HR.WINBIO_E_DATABASE_CORRUPTED ||
      opened.hr === HR.WINBIO_E_DATABASE_LOCKED ||
      opened.cause !== undefined;
    if (!failed(opened.hr) || (exists && opened.hr !== HR.WINBIO_E_DATABASE_CANT_FIND)) {
      checked('StorageAdapterOpenDatabase', opened);
      return;
    }
    const { indexElementCount = 0 } = optional('EngineAdapterQueryIndexVectorSize', engine.queryIndexVectorSize());
    const created = storage.createDatabase({
      ...path,
      factor: TYPE_FINGERPRINT,
      format: NULL_GUID,
      indexElementCount,
      initialSize: INITIAL_SIZE,
    });
    // Another process may have created it in between.
    if (created.hr === HR.WINBIO_E_DATABASE_ALREADY_EXISTS)
      checked('StorageAdapterOpenDatabase', storage.openDatabase(path));
    else checked('StorageAdapterCreateDatabase', created);
  }

  eraseDatabase(): void {
    const { engine, storage } = this.#pipeline;
    const { databaseId, filePath, eraseConfirmation } = this.#configuration;
    storage.closeDatabase();
    const erased = storage.eraseDatabase({ databaseId, filePath, connectString: eraseConfirmation ?? '' });
    this.openDatabase();
    engine.refreshCache();
    checked('StorageAdapterEraseDatabase', erased);
  }

  #activate(): void {
    const { engine } = this.#pipeline;
    this.threads.begin();
    this.#owed.push(() => this.threads.end());
    try {
      this.#stage(STORAGE_FIRST, 'activate', 'deactivate', optional);
      engine.queryExtendedInfo({ engineInfoSize: EXTENDED_ENGINE_INFO.size });
      engine.setAccountPolicy({ policyItemArray: [{ identity: WILDCARD, antiSpoofBehavior: ANTI_SPOOF_DISABLE }] });
    } catch (error) {
      this.#undoDownTo(this.#owedWhenIdle);
      throw error;
    }
  }

  #undoDownTo(length: number): void {
    while (this.#owed.length > length) this.#owed.pop()?.();
  }

  #stage(
    order: AdapterKind[],
    call: 'attach' | 'pipelineInit' | 'activate',
    undo: 'detach' | 'pipelineCleanup' | 'deactivate',
    check: typeof optional,
  ): void {
    for (const kind of order) {
      const adapter = this.#pipeline[kind];
      check(functionName(kind, call), adapter[call]());
      this.#owed.push(() => adapter[undo]());
    }
  }

  #negotiateCalibration(): void {
    const { sensor, engine } = this.#pipeline;
    const offer = optional(
      'SensorAdapterQueryCalibrationFormats',
      sensor.queryCalibrationFormats({ formatArraySize: MAX_CALIBRATION_FORMATS }),
    );
    const { formatArray = [] } = offer;
    if (!failed(offer.hr) && formatArray.length === 0) {
      throw new Fault(
        'SensorAdapterQueryCalibrationFormats succeeded with no format. An adapter that has none returns E_NOTIMPL.',
        HR.WINBIO_E_INVALID_CALIBRATION_FORMAT_ARRAY,
      );
    }
    // Windows asks the engine even when there is nothing to choose from.
    const {
      hr,
      selectedFormat = NULL_GUID,
      maxBufferSize = 0,
    } = optional('EngineAdapterSelectCalibrationFormat', engine.selectCalibrationFormat({ formatArray }));
    if (failed(hr) || formatArray.length === 0) return;
    if (maxBufferSize > MAX_CALIBRATION_BYTES) {
      throw new Fault(
        `EngineAdapterSelectCalibrationFormat asked for ${maxBufferSize} bytes, and the most is ${MAX_CALIBRATION_BYTES}.`,
        HR.WINBIO_E_CALIBRATION_BUFFER_TOO_LARGE,
      );
    }
    checked('SensorAdapterSetCalibrationFormat', sensor.setCalibrationFormat({ format: selectedFormat }));
    this.calibrationSize = maxBufferSize;
  }

  /** With no INF to name the mode, the other one is tried if the adapter refuses the likelier. */
  #setMode(): void {
    const { sensor } = this.#pipeline;
    const { sensorMode, isModeGiven } = this.#configuration;
    if (isModeGiven) return void optional('SensorAdapterSetMode', sensor.setMode({ mode: sensorMode }));
    if (sensor.setMode({ mode: sensorMode }).hr !== HR.WINBIO_E_INVALID_SENSOR_MODE) return;
    optional(
      'SensorAdapterSetMode',
      sensor.setMode({ mode: sensorMode === SensorMode.BASIC ? SensorMode.ADVANCED : SensorMode.BASIC }),
    );
  }

  /** The unit loads whatever the answers are. */
  #passPrivateSensorType(): void {
    const { sensor, engine } = this.#pipeline;
    const { typeInfoBufferAddress } = sensor.queryPrivateSensorType({ typeInfoBufferSize: MAX_PRIVATE_TYPE_BYTES });
    if (typeInfoBufferAddress?.length) engine.acceptPrivateSensorTypeInfo({ typeInfoBufferAddress });
  }
}
