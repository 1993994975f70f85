import { ioctlEnd } from '../../unit/protocol/describe.ts';
import { failed } from '../../winbio/hresult.ts';
import { CAPTURE_DATA, Ioctl, type IoctlReply, type IoctlRequest, payloadData } from '../../winbio/wbdi.ts';
import { sampleIn } from './sample.ts';

export const consoleApi = (send: (request: IoctlRequest) => Promise<IoctlReply>) => ({
  /** Decodes the reply as the trace does. */
  async sendIoctl(request: IoctlRequest) {
    const reply = await send(request);
    const isCapture = request.code === Ioctl.CAPTURE_DATA && !failed(reply.hr);
    const bir = isCapture ? payloadData(CAPTURE_DATA, reply.output) : undefined;
    return { ...ioctlEnd(request.code, reply, false), output: reply.output, image: sampleIn(bir)?.image };
  },
});
