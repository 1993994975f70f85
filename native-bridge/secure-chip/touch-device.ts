import { Purpose } from '../../winbio/constants.ts';
import { CAPTURE_PARAMETERS, Ioctl } from '../../winbio/wbdi.ts';
import { ENROLLING } from '../chip/requests.ts';
import type { SensorFacts, WbdiDevice } from '../wbdi/device.ts';
import { WbdiShim } from '../wbdi/shim.ts';
import { touchBir } from './requests.ts';

/** The standard requests for a chip whose capture is no more than `touch`: the wait for a finger. */
export function touchDevice(
  facts: SensorFacts,
  touch: (forEnrollment: boolean, signal: AbortSignal) => Promise<void>,
): WbdiDevice {
  let purpose: number = Purpose.IDENTIFY;
  const shim = new WbdiShim({
    facts,
    scan: (signal) => touch(Boolean(purpose & ENROLLING), signal).then(() => ({ bir: touchBir(purpose) })),
  });
  return {
    ioctl(request, signal) {
      if (request.code === Ioctl.CAPTURE_DATA && request.input.length >= CAPTURE_PARAMETERS.size)
        purpose = CAPTURE_PARAMETERS.decode(request.input).purpose;
      return shim.ioctl(request, signal);
    },
    close: () => shim.close(),
  };
}
