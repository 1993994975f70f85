import type { DriverPackage } from '../../system/files/package.ts';
import type { Outcome } from '../../winbio/slot.ts';

/** Gets each load of a vendor's DLL, and each library, file or registry value that was looked for in vain. */
export type Report = (call: string, subject: Record<string, string>, outcome: Outcome) => void;

/** What a vendor's DLL finds around it. */
export interface Surroundings {
  from?: DriverPackage;
  /** The path of the unit's database, beside which a package keeps what it writes. */
  database?: string;
  report?: Report;
}
