import type { Check } from '../check.ts';
import { controlChecks, lifetimeChecks } from './adapter.ts';
import { connectionChecks } from './connection.ts';
import { engineChecks } from './engine.ts';
import { enrollmentChecks } from './enrollment.ts';
import { laterSlotChecks } from './later-slots.ts';
import { matchingChecks } from './matching.ts';
import { pointerChecks } from './pointers.ts';
import { cursorChecks, queryChecks } from './queries.ts';
import { secureChecks } from './secure.ts';
import { sensorChecks } from './sensor.ts';
import { sequenceChecks } from './sequence.ts';
import { storageChecks } from './storage.ts';
import { wbdiChecks } from './wbdi.ts';

const adapterSuite = (kind: 'sensor' | 'engine' | 'storage', ...own: Check[][]): Check[] => [
  ...lifetimeChecks(kind),
  ...controlChecks(kind),
  ...own.flat(),
  ...laterSlotChecks(kind),
  ...pointerChecks(kind),
];

/** In the order in which they run. */
export const CHECKS: Check[] = [
  ...adapterSuite('sensor', sensorChecks),
  ...adapterSuite('engine', enrollmentChecks, engineChecks, matchingChecks, secureChecks),
  ...adapterSuite('storage', storageChecks, queryChecks, cursorChecks),
  ...wbdiChecks,
  ...sequenceChecks,
  ...connectionChecks,
];
