import { create } from 'zustand';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { ANSI_381_FORMAT, DataFlag, Indicator, Purpose } from '../../winbio/constants.ts';
import { InputError } from '../../winbio/errors.ts';
import { CAPTURE_PARAMETERS, encodePayload, Ioctl, SET_INDICATOR } from '../../winbio/wbdi.ts';
import { bench } from '../connection.ts';
import { pressFinger } from '../store/finger.ts';
import { useUnit } from '../store/unit.ts';
import { hexNumber, parseHex, spacedHex } from '../ui/hex.ts';

export interface Exchange {
  id: number;
  time: number;
  code: number;
  reply: Awaited<ReturnType<typeof bench.sendIoctl>>;
}

interface Form {
  code: string;
  input: string;
  outputSize?: number;
}

const KEPT = 100;
const SMALL_REPLY = 4096;
const IMAGE_REPLY = 2 ** 20;

const INPUTS: Record<number, Uint8Array | undefined> = {
  [Ioctl.CAPTURE_DATA]: encodePayload(CAPTURE_PARAMETERS, {
    purpose: Purpose.VERIFY,
    format: ANSI_381_FORMAT,
    flags: DataFlag.RAW,
  }),
  [Ioctl.SET_INDICATOR]: encodePayload(SET_INDICATOR, { indicatorStatus: Indicator.ON }),
};

/** A request that is valid as it stands, where the code's input is known. */
export const formFor = (code: number): Form => ({
  code: hexNumber(code),
  input: spacedHex(INPUTS[code] ?? NO_BYTES),
  outputSize: code === Ioctl.CAPTURE_DATA ? IMAGE_REPLY : SMALL_REPLY,
});

export const useConsole = create<Form & { exchanges: Exchange[]; selected?: number }>(() => ({
  ...formFor(Ioctl.GET_ATTRIBUTES),
  exchanges: [],
}));

export async function send(): Promise<void> {
  const form = useConsole.getState();
  const code = Number(form.code || Number.NaN);
  if (code !== code >>> 0) throw new InputError('The control code must be a 32-bit number, such as 0x442000.');
  const input = parseHex('input', form.input) ?? NO_BYTES;
  const time = Date.now();
  if (code === Ioctl.CAPTURE_DATA && useUnit.getState().virtual) await pressFinger();
  const reply = await bench.sendIoctl({ code, input, outputSize: form.outputSize ?? 0 });
  useConsole.setState(({ exchanges }) => {
    const id = (exchanges[0]?.id ?? 0) + 1;
    return { exchanges: [{ id, time, code, reply }, ...exchanges].slice(0, KEPT), selected: id };
  });
}
