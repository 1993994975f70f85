import type { Args, Returned, SensorAdapter } from '../../winbio/adapters.ts';
import { BAD_STATE, OK } from '../../winbio/base-adapter.ts';
import { Purpose, SensorMode } from '../../winbio/constants.ts';
import { HR } from '../../winbio/hresult.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { NO_PICTURE } from '../chip/chip.ts';
import { WbdiSensorAdapter } from '../wbdi/sensor-adapter.ts';

type StartCapture = SensorAdapter['startCapture'];

/** The WBDI sensor adapter in advanced mode, with no picture to give. */
export class SecureSensorAdapter extends WbdiSensorAdapter {
  override setMode({ mode }: Args<SensorAdapter['setMode']>): Outcome {
    if (!this.attached) return BAD_STATE;
    return mode === SensorMode.ADVANCED ? OK : { hr: HR.WINBIO_E_INVALID_SENSOR_MODE };
  }

  override startCapture(inputs: Args<StartCapture>): Returned<StartCapture> {
    return inputs.purpose === Purpose.AUDIT ? { hr: HR.E_NOTIMPL, cause: NO_PICTURE } : super.startCapture(inputs);
  }

  override exportSensorData(): Outcome {
    return { hr: HR.E_NOTIMPL, cause: NO_PICTURE };
  }
}
