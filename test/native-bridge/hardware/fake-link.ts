// A USB link to a sensor that is written from the protocol's description. It proves less than a recording does.
import { once } from 'node:events';
import { timedOut } from '../../../native-bridge/hardware/transport.ts';
import { fromHex, toHex } from '../../../winbio/bytes.ts';

export const NEVER = new AbortController().signal;

/** `answer(sent, reply)` sees each write as hex, a control write as `register=hex`, and queues replies by endpoint. */
export function fakeLink(id, answer, readRegister?) {
  const queues = new Map<number, Uint8Array[]>();
  const arrivals = new EventTarget();
  const sent: string[] = [];
  const reply = (endpoint, ...packets) => {
    const bytes = packets.map((packet) => (typeof packet === 'string' ? fromHex(packet) : Uint8Array.from(packet)));
    queues.set(endpoint, [...(queues.get(endpoint) ?? []), ...bytes]);
    arrivals.dispatchEvent(new Event('packet'));
  };
  const send = async (text) => {
    sent.push(text);
    answer(text, reply);
  };
  return {
    id,
    release: 0,
    sent,
    reply,
    write: (_endpoint, data) => send(toHex(Uint8Array.from(data))),
    controlOut: ({ value }, data) => send(`${value.toString(16)}=${toHex(Uint8Array.from(data))}`),
    controlIn: async ({ value }, length) => Uint8Array.from(readRegister(value) ?? new Uint8Array(length)),
    async read(endpoint, length, { signal, timeout }: { signal?: AbortSignal; timeout?: number } = {}) {
      await new Promise(setImmediate);
      while (!queues.get(endpoint)?.length) {
        if (!signal || timeout) throw timedOut('a read', 0);
        await once(arrivals, 'packet', { signal });
      }
      const packet = queues.get(endpoint).shift();
      if (packet.length > length) throw new Error(`${packet.length} bytes overflow a read of ${length}.`);
      return packet;
    },
  };
}
