import type { DeviceFacts } from '../../native-bridge/open-device.ts';
import type { AdapterKind } from '../../winbio/adapters.ts';

export interface AdapterInfo {
  origin: 'ridgebench' | 'chip' | 'vendor';
  name: string;
  /** A vendor's library, and the version of its table. */
  path?: string;
  version?: string;
}

export interface UnitInfo extends DeviceFacts {
  device: {
    manufacturer: string;
    model: string;
    serialNumber: string;
    firmware: string;
    kind: 'touch' | 'swipe';
    capabilities: string;
  };
  adapters: Record<AdapterKind, AdapterInfo>;
  /** For a sensor with the secure connection: whether enrollments and matches go over it. */
  isAuthenticated?: boolean;
  /** The file that the storage adapter is given. */
  storagePath: string;
  /** The INF that the unit was built from, and which of its configurations. */
  package?: { inf: string; configuration: string };
}
