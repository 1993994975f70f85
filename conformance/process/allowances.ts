// What adapters that sign people in every day do, although a page asks for something else. None of it fails a check.
import { type AdapterKind, functionName } from '../../winbio/adapters.ts';
import { HR } from '../../winbio/hresult.ts';
import type { Rig } from './rig.ts';

const ALIKE = 'controlUnit controlUnitPrivileged notifyPowerChange queryExtendedInfo deactivate pipelineCleanup';

/** No enrollment or sign-in stops at E_NOTIMPL from these, which is also what a NULL slot gives. */
const DISPENSABLE: Record<AdapterKind, string> = {
  sensor: `${ALIKE} reset setMode setIndicatorStatus getIndicatorStatus exportSensorData`,
  engine: `${ALIKE} queryPreferredFormat queryIndexVectorSize queryHashAlgorithms setHashAlgorithm querySampleHint
    exportEngineData getEnrollmentStatus getEnrollmentHash queryExtendedEnrollmentStatus setEnrollmentParameters
    refreshCache setAccountPolicy createKey identifyFeatureSetSecure`,
  storage: `${ALIKE} eraseDatabase getDataFormat getDatabaseSize`,
};

/** The function that last answered E_NOTIMPL, if a unit works without it. */
export function dispensableCall({ watch }: Rig): string | undefined {
  const call = watch.calls.findLast(({ outcome }) => outcome.hr === HR.E_NOTIMPL);
  return call && DISPENSABLE[call.kind].split(/\s+/).includes(call.slot)
    ? functionName(call.kind, call.slot)
    : undefined;
}

/** A device need not say that it stores. Its storage adapter gives it away, by sending it requests. */
export const storesOnChip = ({ onChip, watch }: Rig): boolean => onChip || watch.storageUsesDevice;

/** The same, for a check that goes on to start the unit, which may be the first that shows it. */
export function startsOnChip(rig: Rig): boolean {
  if (!rig.onChip) rig.start();
  return storesOnChip(rig);
}

/** A chip makes its own templates, so its adapter need not keep what a check hands it. */
export const chipHasMadeUpRecords = (rig: Rig): boolean =>
  storesOnChip(rig) && rig.watch.all('storage', 'addRecord').some(({ caller }) => !caller);
