import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { namingFile } from '../../system/files/file-error.ts';
import { NO_BYTES, sameBytes } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import { HR } from '../../winbio/hresult.ts';
import { Ioctl, type IoctlReply, type IoctlRequest, ioctlName } from '../../winbio/wbdi.ts';
import type { WbdiDevice } from './device.ts';
import { sizeAskedFor } from './requests.ts';

/** A request that was cancelled waits this long to be cancelled again, and then ends as it did. */
const CANCEL_WAIT_MS = 5000;

const bytes = z.base64().transform((text) => new Uint8Array(Buffer.from(text, 'base64')));
const hex = z
  .string()
  .regex(/^0x[\da-f]{1,8}$/i)
  .transform(Number);
const header = z.object({ ridgebench: z.literal('recording'), version: z.int() });
const exchange = z.object({
  code: hex,
  input: bytes.optional(),
  outputSize: z.uint32(),
  hr: hex,
  output: bytes,
  cause: z.string().optional(),
  cancelled: z.boolean().optional(),
  picture: z
    .object({ width: z.int().min(1), height: z.int().min(1), dpi: z.number().optional(), pixels: bytes })
    .refine(({ width, height, pixels }) => pixels.length === width * height)
    .optional(),
});

type Exchange = z.output<typeof exchange> & { isUsed?: boolean };

function parsed<T>(shape: z.ZodType<T>, line: string): T | undefined {
  try {
    return shape.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}

export function parseRecording(file: Buffer): Exchange[] {
  // PowerShell saves text as UTF-16.
  const [first, ...lines] = new TextDecoder(file[0] === 0xff ? 'utf-16le' : 'utf-8').decode(file).split('\n');
  const version = parsed(header, first)?.version;
  if (!version) throw new InputError('it is not a recording. Make one with --record');
  if (version > 1) throw new InputError(`it is a recording of version ${version}, which needs a newer Ridgebench`);
  return lines.flatMap((line, index) => {
    const found = parsed(exchange, line);
    // A run that was killed may leave half a line at the end.
    if (found || !line.trim() || index === lines.length - 1) return found ?? [];
    throw new InputError(`line ${index + 2} is damaged`);
  });
}

const isCapture = (code: number): boolean => code === Ioctl.CAPTURE_DATA;
const isTouch = (one: Exchange): boolean => isCapture(one.code) && sizeAskedFor(one) === undefined;

/** A sensor that answers from a recording. Each touch comes once, and any other answer as often as it is asked for. */
export class ReplayDevice implements WbdiDevice {
  readonly #exchanges: Exchange[];

  constructor(path: string) {
    this.#exchanges = namingFile('read', path, () => parseRecording(readFileSync(path)));
  }

  async ioctl(request: IoctlRequest, signal: AbortSignal): Promise<IoctlReply> {
    const found = this.#find(request);
    if (!found) return this.#lacking(request);
    found.isUsed = true;
    if (found.cancelled) await sleep(CANCEL_WAIT_MS, undefined, { signal }).catch(() => {});
    const { hr, output, cause, picture } = found;
    return { hr, output, cause, picture };
  }

  async close(): Promise<void> {}

  #find({ code, input, outputSize }: IoctlRequest): Exchange | undefined {
    // A touch serves any purpose.
    const alike = this.#exchanges.filter(
      (one) => one.code === code && (isCapture(code) || !one.input || sameBytes(one.input, input)),
    );
    const exact = alike.filter((one) => one.outputSize === outputSize);
    const fitting = alike.filter((one) => one.output.length <= outputSize && sizeAskedFor(one) === undefined);
    const next = (some: Exchange[]): Exchange | undefined =>
      some.find(({ isUsed }) => !isUsed) ?? some.findLast((one) => !isTouch(one));
    return next(exact) ?? next(fitting);
  }

  #lacking({ code, input, outputSize }: IoctlRequest): IoctlReply {
    const others = this.#exchanges.filter((one) => one.code === code);
    const touches = others.filter(isTouch);
    const lack =
      touches.length && touches.every(({ isUsed }) => isUsed)
        ? `another ${ioctlName(code)}: its ${touches.length === 1 ? 'one touch is' : `${touches.length} touches are`} used up`
        : `${ioctlName(code)}${others.length ? ` with these ${input.length} bytes of input and room for ${outputSize}` : ''}`;
    const hr = isCapture(code) ? HR.WINBIO_E_DEVICE_FAILURE : HR.ERROR_NOT_FOUND;
    return { hr, output: NO_BYTES, cause: `The recording lacks ${lack}.` };
  }
}
