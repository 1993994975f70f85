// What has to be settled before a unit's process starts.
import { readBinary } from '../../native-bridge/library/binary.ts';
import { sensorName } from '../../native-bridge/sensor-name.ts';
import { RECORDING_HEADER } from '../../native-bridge/wbdi/recording.ts';
import { RECORDING } from '../../system/files/output-kinds.ts';
import { writeFileSafely } from '../../system/files/write.ts';
import { InputError } from '../../winbio/errors.ts';
import { databasePath, librariesOf, packageOf, type UnitOptions } from '../protocol/options.ts';
import { startSensorsProcess } from '../sensors/sensors.ts';

/** A driver with no sensor means the device that it claims. A stand-in claims none, and gets the virtual sensor. */
export async function withSource(options: UnitOptions, onNotice?: (text: string) => void): Promise<UnitOptions> {
  if (options.sensor) return { ...options, sensor: sensorName(options.sensor) };
  if (!options.driver || options.files) return options;
  // The module is a vendor's code, which never runs in the bench's own process.
  const loader = await startSensorsProcess();
  if (!(await loader.remote.isStandIn(options.driver).finally(() => loader.stop()))) return options;
  onNotice?.('No sensor is named, so the stand-in gets its pictures from the virtual one.');
  return { ...options, sensor: 'virtual' };
}

/** Starts the file that a unit's process appends to. */
export function beginRecording(options: UnitOptions): void {
  const { record, sensor = '' } = options;
  if (!record) return;
  if (sensor.startsWith('replay:')) throw new InputError('A replay is not recorded again. Copy the recording instead.');
  writeFileSafely({ path: record, kind: RECORDING, databases: [databasePath(options)] }, RECORDING_HEADER);
}

/** Whether the unit must be a Windows program. It throws for a library that no unit here could load. */
export function needsWine(options: UnitOptions): boolean {
  if (process.platform === 'win32') return false;
  const libraries = librariesOf(options, packageOf(options));
  const dlls = libraries.filter((path) => readBinary(path).format === 'DLL');
  const windowsPart = dlls[0] ?? (!options.files && options.sensor?.startsWith('wbdi:') ? options.sensor : undefined);
  const other = libraries.find((path) => !dlls.includes(path));
  if (windowsPart && other)
    throw new InputError(`${other} cannot share a unit with ${windowsPart}, which needs Wine. Build it as a DLL too.`);
  return windowsPart !== undefined;
}
