import { z } from 'zod';
import { failed } from '../../winbio/hresult.ts';
import { CAPTURE_DATA, Ioctl, payloadData } from '../../winbio/wbdi.ts';
import { ioctlEnding } from '../trace/tracer.ts';
import type { Context } from './context.ts';
import { bytes, method } from './method.ts';
import { sampleIn } from './sample.ts';

/** Room for a 1000 dpi slap. */
const MAX_OUTPUT_BYTES = 16 * 2 ** 20;

const request = z.object({ code: z.uint32(), input: bytes, outputSize: z.int().min(0).max(MAX_OUTPUT_BYTES) });

export function consoleApi({ station }: Context) {
  return {
    /** Sends a request straight to the device, and decodes the reply as the trace does. */
    sendIoctl: method(request, async (request) => {
      const reply = await station.operate('Console', (unit, signal) => unit.sendIoctl(request, { signal }));
      const isCapture = request.code === Ioctl.CAPTURE_DATA && !failed(reply.hr);
      const bir = isCapture ? payloadData(CAPTURE_DATA, reply.output) : undefined;
      return { ...ioctlEnding(request.code, reply, false), output: reply.output, image: sampleIn(bir)?.image };
    }),
  };
}
