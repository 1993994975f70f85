import { extract, type FeatureSet } from '../../engine/index.ts';
import { readImage } from '../../formats/image.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { ANSI_381_FORMAT, Capability, DataFlag, Purpose, SensorStatus, WakeReason } from '../../winbio/constants.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import { u32 } from '../../winbio/struct.ts';
import * as wbdi from '../../winbio/wbdi.ts';
import { CAPTURE_DATA, encodePayload, Ioctl, type IoctlReply, type IoctlRequest } from '../../winbio/wbdi.ts';
import { touchBir } from '../secure-chip/requests.ts';
import type { WbdiDevice } from '../wbdi/device.ts';
import { MAX_REPLY_BYTES, readReply } from '../wbdi/requests.ts';
import type { VirtualOptions } from './options.ts';
import { VirtualDevice } from './sensor.ts';

const MODEL_NAME = 'Virtual secure chip';

/** The virtual sensor inside a chip: its pictures become feature sets, and never come out. */
export class ChipSensor implements WbdiDevice {
  /** Of the last capture, if that was accepted. */
  touch?: FeatureSet;
  readonly #sensor: VirtualDevice;

  constructor(options: VirtualOptions) {
    this.#sensor = new VirtualDevice(options);
  }

  async ioctl(request: IoctlRequest, signal: AbortSignal): Promise<IoctlReply> {
    const { code, input, outputSize } = request;
    if (code === Ioctl.NOTIFY_WAKE || code === Ioctl.GET_PRIVATE_SENSOR_TYPE) {
      if (outputSize < wbdi.SIZE_PROBE) return { hr: HR.E_INVALIDARG, output: NO_BYTES };
      const type = code === Ioctl.NOTIFY_WAKE ? undefined : privateType();
      const needed = type?.length ?? wbdi.NOTIFY_WAKE.size;
      return { hr: HR.S_OK, output: outputSize < needed ? u32.encode(needed) : (type ?? (await this.#wake(signal))) };
    }
    const reply = await this.#sensor.ioctl(request, signal);
    if (code === Ioctl.GET_ATTRIBUTES && reply.output.length >= wbdi.SENSOR_ATTRIBUTES.size) {
      const attributes = wbdi.SENSOR_ATTRIBUTES.decode(reply.output);
      const own = { ...attributes, modelName: MODEL_NAME, capabilities: attributes.capabilities | Capability.WAKE };
      reply.output.set(wbdi.SENSOR_ATTRIBUTES.encode(own).subarray(0, wbdi.dataOffset(wbdi.SENSOR_ATTRIBUTES)));
    }
    const bir = code === Ioctl.CAPTURE_DATA ? wbdi.payloadData(CAPTURE_DATA, reply.output) : undefined;
    return bir?.length ? { hr: HR.S_OK, output: this.#take(bir, input) } : reply;
  }

  close(): Promise<void> {
    return this.#sensor.close();
  }

  #take(bir: Uint8Array, parameters: Uint8Array): Uint8Array {
    const featureSet = extract(readImage(bir));
    const { rejectDetail } = featureSet;
    this.touch = rejectDetail ? undefined : featureSet;
    if (rejectDetail) return encodePayload(CAPTURE_DATA, { sensorStatus: SensorStatus.REJECT, rejectDetail });
    const sample = touchBir(wbdi.CAPTURE_PARAMETERS.decode(parameters).purpose);
    return encodePayload(CAPTURE_DATA, { sensorStatus: SensorStatus.ACCEPT, dataSize: sample.length }, sample);
  }

  async #wake(signal: AbortSignal): Promise<Uint8Array> {
    const parameters = { purpose: Purpose.IDENTIFY, format: ANSI_381_FORMAT, flags: DataFlag.RAW };
    const input = encodePayload(wbdi.CAPTURE_PARAMETERS, parameters);
    const reply = await this.#sensor.ioctl({ code: Ioctl.CAPTURE_DATA, input, outputSize: MAX_REPLY_BYTES }, signal);
    const { hr } = readReply(Ioctl.CAPTURE_DATA, CAPTURE_DATA, reply);
    const reason = failed(hr) ? WakeReason.UNKNOWN : WakeReason.TOUCH;
    return encodePayload(wbdi.NOTIFY_WAKE, { winBioHresult: hr, reason });
  }
}

function privateType(): Uint8Array {
  const type = new TextEncoder().encode(MODEL_NAME);
  return encodePayload(wbdi.PRIVATE_SENSOR_TYPE_INFO, { dataSize: type.length }, type);
}
