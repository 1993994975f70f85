import { type AdapterKind, functionName, SLOTS } from '../winbio/adapters.ts';
import type { Rule } from './report.ts';

/** The check that a unit fails by not loading. */
export const LOAD = 'sequence.start-up.load';

/** The adapter function that a check's id names, if it names one. */
export function slotOf({ id }: Rule): { kind: AdapterKind; slot: string } | undefined {
  const [kind, topic] = id.split('.') as [AdapterKind, string];
  const slot = Object.keys(SLOTS[kind] ?? {}).find((name) => kebab(name) === topic);
  return slot ? { kind, slot } : undefined;
}

/** `name` is such as `EngineAdapterAttach`. */
export function isAbout(rule: Rule, name: string): boolean {
  const own = slotOf(rule);
  return own !== undefined && functionName(own.kind, own.slot) === name;
}

/** A slot's name as it stands in an id. */
export const kebab = (name: string): string => name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
