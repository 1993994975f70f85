import { Fault } from '../../winbio/errors.ts';
import type { SensorHandle } from '../../winbio/wbdi.ts';
import { FolderSensor } from '../folder-sensor.ts';
import type { DeviceFacts, SensorChoice } from '../open-device.ts';
import { WbdiShim } from './shim.ts';

/** Image files answer every request at once, so they need no driver thread, which takes longer to start than an identify. */
export function openFiles(files: string[], choice: SensorChoice): { handle: SensorHandle; facts: DeviceFacts } {
  const sensor = new FolderSensor(files, choice);
  // The shim takes a value wherever it takes a promise.
  const shim = new WbdiShim({ facts: sensor.facts, scan: () => sensor.next() as never });
  const start: SensorHandle['start'] = (request) => {
    const reply = shim.reply(request, new AbortController().signal);
    if (reply instanceof Promise) throw new Fault('An image file has kept a request waiting.');
    return { signalled: true, whenSignalled: async () => {}, cancel() {}, wait: () => reply };
  };
  return { handle: { start, close() {} }, facts: { notices: sensor.notices, touches: sensor.fileCount } };
}
