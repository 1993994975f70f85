import { decode, encode } from 'cborg';
import type { BenchEvents, BenchMethods, WindowMethods } from '../bench/api/index.ts';
import { type Channel, connectRpc } from '../system/rpc.ts';

interface WindowEvents extends BenchEvents {
  disconnected: undefined;
}

const events = new EventTarget();

const dispatch = (name: string, payload?: unknown): void =>
  void events.dispatchEvent(new CustomEvent(name, { detail: payload }));

/** Gives the function that stops listening. */
export function onBenchEvent<Name extends keyof WindowEvents>(
  name: Name,
  listener: (payload: WindowEvents[Name]) => void,
): () => void {
  const handle = (event: Event): void => listener((event as CustomEvent).detail);
  events.addEventListener(name, handle);
  return () => events.removeEventListener(name, handle);
}

function socketChannel(): Channel {
  const socket = new WebSocket(new URL('socket', location.href.replace(/^http/, 'ws')));
  socket.binaryType = 'arraybuffer';
  const opened = new Promise((resolve) => socket.addEventListener('open', resolve));
  socket.addEventListener('close', () => {
    dispatch('disconnected');
    bench.$close(new Error('The connection to the bench is lost.'));
  });
  return {
    send: (message) => void opened.then(() => socket.send(new Uint8Array(encode(message)))),
    onMessage: (listener) => socket.addEventListener('message', ({ data }) => listener(decode(new Uint8Array(data)))),
  };
}

export const bench = connectRpc<BenchMethods, WindowMethods>(window.ridgebench ?? socketChannel(), { event: dispatch });
