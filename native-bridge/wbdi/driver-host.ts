import { NO_BYTES } from '../../winbio/bytes.ts';
import { messageOf, packError } from '../../winbio/errors.ts';
import { HR } from '../../winbio/hresult.ts';
import type { IoctlReply } from '../../winbio/wbdi.ts';
import { openDevice } from '../open-device.ts';
import type { WbdiDevice } from './device.ts';
import type { FromDriver, ToDriver } from './driver-protocol.ts';
import { transferListener } from './transfers.ts';

/** Serves one device: takes the control thread's messages, and answers through `send`. */
export function hostDriver(send: (message: FromDriver) => void): (message: ToDriver) => Promise<void> {
  const pending = new Map<number, AbortController>();
  let device: WbdiDevice | undefined;

  return async (message) => {
    switch (message.type) {
      case 'open':
        return transferListener
          .run(
            (transfer) => send({ type: 'transfer', transfer }),
            () => openDevice(message.choice),
          )
          .then(
            (opened) => {
              device = opened.device;
              send({ type: 'opened', facts: opened.facts });
            },
            (error) => send({ type: 'failed', error: packError(error) }),
          );
      case 'start': {
        const { id, request } = message;
        const abort = new AbortController();
        pending.set(id, abort);
        const reply = await transferListener.run(
          (transfer) => send({ type: 'transfer', id, transfer }),
          () =>
            device
              ?.ioctl(request, abort.signal)
              .catch((error): IoctlReply => ({ hr: HR.E_INVALIDARG, output: NO_BYTES, cause: messageOf(error) })),
        );
        pending.delete(id);
        return send({ type: 'done', id, reply: reply ?? { hr: HR.E_HANDLE, output: NO_BYTES } });
      }
      case 'cancel':
        return pending.get(message.id)?.abort();
      case 'close': {
        const closing = device;
        device = undefined;
        for (const abort of pending.values()) abort.abort();
        // A device that is already unplugged may fail to close, and is released all the same.
        await Promise.allSettled([closing?.close()]);
        return send({ type: 'closed' });
      }
    }
  };
}
