// The one API that the desktop window and the browser both use.
import { z } from 'zod';
import { type Channel, connectRpc } from '../process/rpc.ts';
import type { Host } from './host.ts';
import { method, nothing } from './method.ts';
import { loadSettings } from './settings.ts';

export interface Bench {
  /** Serves one window. The function returned disconnects it. */
  connect(channel: Channel): () => void;
  /** Releases the sensor and ends every child process. */
  close(): Promise<void>;
}

export function createBench(_host: Host): Bench {
  const api = { settings: method(nothing, loadSettings), echo: method(z.string(), (text) => text) };
  return {
    connect(channel) {
      const window = connectRpc(channel, api);
      return () => window.$close();
    },
    close: async () => {},
  };
}
