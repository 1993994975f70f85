import type { Host } from './host.ts';
import type { Station } from './station.ts';

/** What each feature of the API is built on. */
export interface Context<Events = unknown> {
  host: Host;
  station: Station;
  /** Sends an event to every connected window. */
  emit<Name extends keyof Events>(name: Name, payload: Events[Name]): void;
  /** Registers what must end before the bench does. */
  onClose(end: () => unknown): void;
}
