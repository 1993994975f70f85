import { basename } from 'node:path';
import { identityOf } from '../../database/accounts.ts';
import { SqliteStorage } from '../../database/storage-adapter.ts';
import { type EngineObserver, ReferenceEngine } from '../../engine/adapter/reference-engine.ts';
import { type DeviceFacts, isHardware, isReplay, isWbdi } from '../../native-bridge/open-device.ts';
import { DriverHandle } from '../../native-bridge/wbdi/driver-handle.ts';
import { openFiles } from '../../native-bridge/wbdi/files-handle.ts';
import { recorded } from '../../native-bridge/wbdi/recording.ts';
import { ask } from '../../native-bridge/wbdi/requests.ts';
import { WbdiSensorAdapter } from '../../native-bridge/wbdi/sensor-adapter.ts';
import type { DriverPackage } from '../../system/files/package.ts';
import { ADAPTER_KINDS, type Adapters, type Pipeline } from '../../winbio/adapters.ts';
import type { GreyImage } from '../../winbio/bir.ts';
import { Capability, flagsIn, nameIn, SensorMode, SensorSubtype } from '../../winbio/constants.ts';
import { formatIdentity, type Identity } from '../../winbio/identity.ts';
import { Ioctl, SENSOR_ATTRIBUTES, type SensorHandle } from '../../winbio/wbdi.ts';
import type { UnitInfo } from '../protocol/info.ts';
import { databasePath, librariesOf, packageOf, REFERENCE_DATABASE_ID, type UnitOptions } from '../protocol/options.ts';
import { checked } from './checked.ts';
import { idleOptions } from './idle-options.ts';
import type { Configuration } from './lifecycle.ts';
import type { Tracer } from './tracer.ts';

export interface Assembly {
  /** Everything in it is traced. No adapter is attached yet. */
  pipeline: Pipeline;
  /** The device, for what does not belong in the trace. */
  untracedHandle: SensorHandle;
  /** What a stand-in driver's source has given since this was last asked. */
  takePicture(): GreyImage | undefined;
  configuration: Configuration;
  info: UnitInfo;
  /** Ours, where the pipeline has them. */
  referenceEngine?: ReferenceEngine;
  sqliteStorage?: SqliteStorage;
  /** The C side of the pipeline, where a vendor's library is loaded. */
  native?: LoadedAdapters['native'];
}

export interface AssemblyHooks {
  observer?: EngineObserver;
  /** The names that identities were given by. A chip stores the name, and not the identity. */
  names?: Map<string, string>;
  /** The address of another process that holds the device. */
  remoteDevice?: string;
}

const OUR_NAMES = { sensor: 'WBDI sensor adapter', engine: 'Reference engine', storage: 'SQLite' };

/** Opens the device and joins three adapters, ours or a vendor's, into a pipeline. The caller closes the handle. */
export async function assemble(options: UnitOptions, tracer: Tracer, hooks: AssemblyHooks = {}): Promise<Assembly> {
  const from = tracedPackage(options, tracer);
  const { handle: device, facts } = await openSensor(options, tracer, hooks.remoteDevice);
  const handle = options.record ? recorded(device, options.record, () => tracer.holdsSecret) : device;
  try {
    const pipeline = { sensorHandle: tracer.handle(handle) } as Pipeline;
    const attributes = checked(
      'IOCTL_BIOMETRIC_GET_ATTRIBUTES',
      ask(pipeline.sensorHandle, Ioctl.GET_ATTRIBUTES, SENSOR_ATTRIBUTES),
    ).output;
    const { capabilities, manufacturerName, modelName, serialNumber, firmwareVersion, sensorSubType } =
      SENSOR_ATTRIBUTES.decode(attributes);
    const matchesOnChip = Boolean(capabilities & Capability.MATCHING);

    const ours = {
      sensor: new WbdiSensorAdapter(pipeline, capabilities),
      engine: new ReferenceEngine(pipeline, hooks.observer),
      storage: new SqliteStorage(),
    };
    ours.engine.threshold = options.threshold ?? ours.engine.threshold;
    ours.engine.guides = facts.touches === undefined;
    const chip =
      matchesOnChip && !from && (isHardware(options) || isReplay(options) || facts.secure)
        ? await chipAdapters(pipeline, capabilities, hooks.names ?? new Map())
        : undefined;
    const vendor =
      from || librariesOf(options).length ? await vendorAdapters(options, from, pipeline, tracer) : undefined;
    const chosen: Adapters = { ...ours, ...chip?.adapters, ...vendor?.adapters };

    const adapters = {} as UnitInfo['adapters'];
    for (const kind of ADAPTER_KINDS) {
      const table = vendor?.tables[kind];
      Object.assign(pipeline, { [kind]: tracer.adapter(kind, chosen[kind], vendor?.native.tableOf(kind)?.functions) });
      adapters[kind] = table
        ? { origin: 'vendor', name: basename(table.path), path: table.path, version: table.version }
        : { origin: chip ? 'chip' : 'ridgebench', name: chip ? 'On chip' : OUR_NAMES[kind] };
    }

    const databaseId = from?.databaseId ?? vendor?.tables.engine?.adapterId ?? REFERENCE_DATABASE_ID;
    // A vendor's storage adapter has a format of its own, so it never gets our file.
    const storageId = vendor?.tables.storage?.adapterId;
    const filePath = databasePath(options) + (storageId ? `.${storageId}.${databaseId}.dat` : '');
    const givenMode = options.sensorMode
      ? SensorMode[options.sensorMode === 'basic' ? 'BASIC' : 'ADVANCED']
      : from?.sensorMode;
    return {
      pipeline,
      untracedHandle: handle,
      takePicture: () => (device instanceof DriverHandle ? device.takePicture() : undefined),
      configuration: {
        databaseId,
        filePath,
        sensorMode: givenMode ?? (matchesOnChip ? SensorMode.ADVANCED : SensorMode.BASIC),
        isModeGiven: givenMode !== undefined,
        hash: options.hash,
        eraseConfirmation: chip?.eraseConfirmation,
      },
      info: {
        ...facts,
        notices: [
          ...(from?.notices ?? []),
          ...facts.notices,
          ...(vendor?.notices ?? []),
          ...idleOptions(options, adapters),
        ],
        package: from && { inf: from.inf, configuration: from.configuration },
        device: {
          manufacturer: manufacturerName,
          model: modelName,
          serialNumber,
          firmware: `${firmwareVersion.majorVersion}.${firmwareVersion.minorVersion}`,
          kind: sensorSubType === SensorSubtype.SWIPE ? 'swipe' : 'touch',
          capabilities: flagsIn(Capability, capabilities),
        },
        adapters,
        storagePath: filePath,
      },
      native: vendor?.native,
      referenceEngine: chosen.engine === ours.engine ? ours.engine : undefined,
      sqliteStorage: chosen.storage === ours.storage ? ours.storage : undefined,
    };
  } catch (error) {
    handle.close();
    throw error;
  }
}

/** The trace starts with what was taken from the INF. */
function tracedPackage(options: UnitOptions, tracer: Tracer): DriverPackage | undefined {
  const from = packageOf(options);
  if (!from) return undefined;
  const { inf, configuration, adapters, sensorMode, databaseId = 'none', files, values } = from;
  const parts = ADAPTER_KINDS.map((kind) => [
    `${kind}Adapter`,
    options[`${kind}Adapter`] || (adapters[kind]?.name ?? OUR_NAMES[kind]),
  ]);
  const mode = options.sensorMode?.toUpperCase() ?? (sensorMode ? nameIn(SensorMode, sensorMode) : 'none');
  const counts = { files: new Set(files.map(({ path }) => path)).size, registryValues: values.length };
  const args = { inf, configuration, ...Object.fromEntries(parts), sensorMode: mode, databaseId, ...counts };
  return tracer.call({ kind: 'library', name: 'Package', args }, () => from);
}

async function openSensor(
  options: UnitOptions,
  tracer: Tracer,
  remoteDevice?: string,
): Promise<{ handle: SensorHandle; facts: DeviceFacts }> {
  if (options.sensor && isWbdi(options) && !options.driver) {
    const { openWbdiDevice } = await import('../../native-bridge/windows/index.ts');
    return { handle: openWbdiDevice(options.sensor.slice('wbdi:'.length)), facts: { notices: [] } };
  }
  // A vendor's sensor adapter must meet a capture that is pending, as it would on Windows.
  const { files, driver, adapter, sensorAdapter } = options;
  if (files && !(remoteDevice ?? driver ?? adapter ?? sensorAdapter ?? options.package))
    return openFiles(files, options);
  const handle = new DriverHandle(options, remoteDevice);
  return { handle, facts: handle.opened((transfer) => tracer.transfer(transfer)) };
}

async function chipAdapters(
  pipeline: Pipeline,
  capabilities: number,
  names: Map<string, string>,
): Promise<{ adapters: Adapters; eraseConfirmation: string }> {
  const { createChipAdapters, ERASE_CONFIRMATION } = await import('../../native-bridge/chip/index.ts');
  const adapters =
    capabilities & Capability.SCP_V1
      ? (await import('../../native-bridge/secure-chip/index.ts')).createSecureAdapters(pipeline)
      : createChipAdapters(pipeline, {
          nameOf: (identity: Identity) => names.get(formatIdentity(identity)) ?? formatIdentity(identity),
          identityOf: (name: string) => rememberName(names, name),
        });
  return { adapters, eraseConfirmation: ERASE_CONFIRMATION };
}

export function rememberName(names: Map<string, string>, name: string): Identity {
  const identity = identityOf(name);
  names.set(formatIdentity(identity), name);
  return identity;
}

async function vendorAdapters(
  options: UnitOptions,
  from: DriverPackage | undefined,
  pipeline: Pipeline,
  tracer: Tracer,
): Promise<LoadedAdapters> {
  const { loadAdapters } = await import('../../native-bridge/library/index.ts');
  const { adapter: all, sensorAdapter: sensor, engineAdapter: engine, storageAdapter: storage } = options;
  const start = {
    kind: 'library',
    name: 'LoadLibrary',
    args: { paths: librariesOf(options, from) },
    vendor: true,
  } as const;
  return tracer.call(start, () =>
    loadAdapters({ all, sensor, engine, storage }, pipeline, {
      from,
      database: databasePath(options),
      report: tracer.note,
    }),
  );
}

type LoadedAdapters = ReturnType<typeof import('../../native-bridge/library/index.ts').loadAdapters>;
