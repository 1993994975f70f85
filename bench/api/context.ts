import type { Host } from './host.ts';
import type { BenchEvents } from './index.ts';
import type { Station } from './station.ts';

/** What each feature of the API is built on. */
export interface Context {
  host: Host;
  station: Station;
  /** Sends an event to every connected window. */
  emit<Name extends keyof BenchEvents>(name: Name, payload: BenchEvents[Name]): void;
  /** Registers what must end before the bench does. */
  onClose(end: () => unknown): void;
}
