// What the service adds for a sensor that speaks the Secure Device Connection Protocol.
import { Connection } from '../../../database/connection.ts';
import { SecureEnrollments } from '../../../database/secure-enrollments.ts';
import type { SecureFacts } from '../../../native-bridge/secure-chip/chip.ts';
import { readAnchors } from '../../../system/secure-connection/anchors.ts';
import type { Pipeline } from '../../../winbio/adapters.ts';
import { Capability } from '../../../winbio/constants.ts';
import type { UnitInfo } from '../../protocol/info.ts';
import { databasePath, type UnitOptions } from '../../protocol/options.ts';
import type { Assembly } from '../assemble.ts';
import { accountsEngine } from './accounts-engine.ts';
import { accountsStorage } from './accounts-storage.ts';
import { type LinkHooks, SecureLink } from './link.ts';

export interface SecureUnit {
  link: SecureLink;
  /** For the workflows to call in place of the unit's own. Both are absent where the engine is too old. */
  pipeline?: Pipeline;
  enrollments?: SecureEnrollments;
  close(): void;
}

const AUTHENTICATED_SINCE = 6;

export const secureFactsOf = ({ secure }: UnitInfo, { trust }: UnitOptions): SecureFacts => ({
  ...secure,
  anchors: [...(secure?.anchors ?? []), ...readAnchors(trust)],
});

/** The device or its sensor adapter may announce the capability. What comes of it is written into the unit's `info`. */
export function secureUnitOf(
  { pipeline, info }: Assembly,
  sensorCapabilities: number,
  options: UnitOptions,
  hooks: LinkHooks,
): SecureUnit | undefined {
  const { device, adapters, notices } = info;
  const { anchors, identifiesFirst } = secureFactsOf(info, options);
  if (!device.capabilities.includes('SCP_V1') && !(sensorCapabilities & Capability.SCP_V1)) {
    if (options.trust) notices.push('The root to trust has no effect: this sensor has no secure connection.');
    return undefined;
  }
  const link = new SecureLink(pipeline.sensor, anchors, hooks);
  const { origin, name, version = '' } = adapters.engine;
  info.isAuthenticated = origin === 'chip' || Number.parseInt(version, 10) >= AUTHENTICATED_SINCE;
  if (!info.isAuthenticated) {
    notices.push(
      `The sensor announces the secure connection, but the engine (${name}) lacks the functions of table 6.0, so no match is authenticated.`,
    );
    return { link, close() {} };
  }
  const db = new Connection(databasePath(options));
  const enrollments = new SecureEnrollments(db, `${device.manufacturer} ${device.model} ${device.serialNumber}`.trim());
  const engine = accountsEngine(pipeline.engine, link, enrollments, identifiesFirst);
  const storage = accountsStorage(pipeline.storage, enrollments);
  return { link, pipeline: { ...pipeline, engine, storage }, enrollments, close: () => db.close() };
}
