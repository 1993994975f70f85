import { concatBytes, NO_BYTES, sameBytes } from '../../winbio/bytes.ts';
import { Capability } from '../../winbio/constants.ts';
import { messageOf } from '../../winbio/errors.ts';
import { HR } from '../../winbio/hresult.ts';
import { DIGEST_BYTES, decodeRequest, encodeReply } from '../../winbio/secure-connection.ts';
import { u32 } from '../../winbio/struct.ts';
import { encodePayload, Ioctl, type IoctlReply, type IoctlRequest, SENSOR_ATTRIBUTES } from '../../winbio/wbdi.ts';
import { Refusal } from '../chip/chip.ts';
import { CHIP_CAPABILITIES, confirmErase } from '../chip/requests.ts';
import type { WbdiDevice } from '../wbdi/device.ts';
import type { SecureChip } from './chip.ts';
import { CHIP_REPLY, ChipRequest } from './requests.ts';

const CHIP_CODES: number[] = Object.values(ChipRequest);
const CAPABILITIES_AT = SENSOR_ATTRIBUTES.offsetOf('capabilities');

/** Presents a secure chip's driver as a WBDI device, with IOCTL_BIOMETRIC_CONNECT_SECURE and the vendor IOCTLs. */
export class SecureChipDevice implements WbdiDevice {
  readonly #chip: SecureChip;
  /** Of the open enrollment. */
  #percent?: number;
  /** A chip does one thing at a time, and waiting for a finger is one. */
  #working = 0;

  constructor(chip: SecureChip) {
    this.#chip = chip;
  }

  get enrolling(): boolean {
    return this.#percent !== undefined;
  }

  async ioctl(request: IoctlRequest, signal: AbortSignal): Promise<IoctlReply> {
    const isOwn = request.code === Ioctl.CONNECT_SECURE || CHIP_CODES.includes(request.code);
    const takesChip = Number(isOwn || request.code === Ioctl.CAPTURE_DATA);
    const isBusy = this.#working > 0;
    this.#working += takesChip;
    try {
      return await (isOwn ? this.#own(request, isBusy) : this.#standard(request, signal));
    } finally {
      this.#working -= takesChip;
    }
  }

  async close(): Promise<void> {
    await this.#chip.standard.close();
    await this.#discard();
  }

  async #standard(request: IoctlRequest, signal: AbortSignal): Promise<IoctlReply> {
    const reply = await this.#chip.standard.ioctl(request, signal);
    const { output } = reply;
    if (request.code === Ioctl.GET_ATTRIBUTES && output.length >= SENSOR_ATTRIBUTES.size) {
      const own = u32.decode(output.subarray(CAPABILITIES_AT));
      output.set(u32.encode(own | CHIP_CAPABILITIES | Capability.SCP_V1), CAPABILITIES_AT);
    }
    return reply;
  }

  async #own({ code, input, outputSize }: IoctlRequest, isBusy: boolean): Promise<IoctlReply> {
    const deliver = (output: Uint8Array, cause?: string): IoctlReply => {
      if (output.length <= outputSize) return { hr: HR.S_OK, output, cause };
      if (outputSize < u32.size) return { hr: HR.E_INVALIDARG, output: NO_BYTES };
      return { hr: HR.S_OK, output: u32.encode(output.length) };
    };
    try {
      if (isBusy) throw new Refusal(HR.WINBIO_E_DEVICE_BUSY, 'The sensor is busy with another request.');
      if (code === Ioctl.CONNECT_SECURE) return deliver(await this.#connect(input));
      const data = (await this.#answer(code, input)) ?? NO_BYTES;
      return deliver(encodePayload(CHIP_REPLY, { dataSize: data.length }, data));
    } catch (error) {
      const cause = messageOf(error);
      if (!(error instanceof Refusal)) return { hr: HR.WINBIO_E_DEVICE_FAILURE, output: NO_BYTES, cause };
      // A connection's reply has no place for a code.
      if (code === Ioctl.CONNECT_SECURE) return { hr: error.hr, output: NO_BYTES, cause };
      return deliver(encodePayload(CHIP_REPLY, { winBioHresult: error.hr }), cause);
    }
  }

  async #connect(input: Uint8Array): Promise<Uint8Array> {
    const request = decodeRequest(input);
    if (!request) throw new Refusal(HR.E_INVALIDARG, 'The request is no WINBIO_SECURE_CONNECTION_PARAMS of version 1.');
    return encodeReply(await this.#chip.connect(request));
  }

  async #answer(code: number, input: Uint8Array): Promise<Uint8Array | undefined> {
    const chip = this.#chip;
    switch (code) {
      case ChipRequest.HINT:
        return chip.touches ? Uint8Array.of(chip.touches) : undefined;
      case ChipRequest.UPDATE: {
        this.#needsEnrollment(0);
        const { percent, rejectDetail = 0 } = await chip.update();
        this.#percent = percent;
        return Uint8Array.of(percent, rejectDetail);
      }
      case ChipRequest.DUPLICATE:
        this.#needsEnrollment(100);
        return chip.duplicate();
      case ChipRequest.COMMIT:
        this.#needsEnrollment(100);
        await chip.commit(sized('id', input));
        this.#percent = undefined;
        return undefined;
      case ChipRequest.DISCARD:
        return this.#discard();
    }
    if (this.enrolling) throw new Refusal(HR.WINBIO_E_ENROLLMENT_IN_PROGRESS, 'The chip is enrolling a finger.');
    switch (code) {
      case ChipRequest.BEGIN: {
        const nonce = await chip.begin();
        this.#percent = 0;
        return nonce;
      }
      case ChipRequest.MATCH: {
        const match = await chip.match(sized('nonce', input));
        return match && concatBytes(match.id, match.mac);
      }
      case ChipRequest.LIST:
        return concatBytes(...(await chip.list()));
      case ChipRequest.REMOVE:
        if (!(await chip.list()).some((id) => sameBytes(id, input)))
          throw new Refusal(HR.WINBIO_E_DATABASE_NO_SUCH_RECORD, 'The chip holds no such template.');
        await chip.remove([input]);
        return undefined;
      default: {
        confirmErase(new TextDecoder().decode(input));
        const ids = await chip.list();
        if (ids.length) await chip.remove(ids);
        return undefined;
      }
    }
  }

  #needsEnrollment(percent: number): void {
    if ((this.#percent ?? -1) >= percent) return;
    const lack = this.enrolling ? 'needs more touches for this template' : 'has no enrollment open';
    throw new Refusal(HR.WINBIO_E_INVALID_DEVICE_STATE, `The chip ${lack}.`);
  }

  async #discard(): Promise<undefined> {
    if (!this.enrolling) return;
    this.#percent = undefined;
    await this.#chip.discard();
  }
}

function sized(name: string, input: Uint8Array): Uint8Array {
  if (input.length === DIGEST_BYTES) return input;
  throw new Refusal(HR.E_INVALIDARG, `The ${name} has ${input.length} bytes, and the chip takes ${DIGEST_BYTES}.`);
}
