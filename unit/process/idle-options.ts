import { FLAGS, type ReadOptions } from '../../formats/read-options.ts';
import { isReplay, isVirtual, isWbdi } from '../../native-bridge/open-device.ts';
import type { UnitInfo } from '../protocol/info.ts';
import type { UnitOptions } from '../protocol/options.ts';

/** A notice for each option that does nothing in this unit, so that none is ignored in silence. */
export function idleOptions(options: UnitOptions, adapters: UnitInfo['adapters']): string[] {
  const readsFiles = Boolean(options.files) || options.sensor?.startsWith('folder:');
  const statesResolution = isVirtual(options) || isWbdi(options) || isReplay(options);
  const hasLibrary = Object.values(adapters).some(({ origin }) => origin === 'vendor');
  return [
    options.threshold !== undefined &&
      adapters.engine.origin !== 'ridgebench' &&
      `The threshold has no effect: it is the reference engine's, and ${adapters.engine.name} decides for itself.`,
    options.deadline !== undefined &&
      !hasLibrary &&
      'The deadline has no effect: it is for calls into your own adapters.',
    (options.dpi ?? options.forceDpi) &&
      statesResolution &&
      'The resolution that you gave has no effect: this sensor states its own.',
    options.raw && !readsFiles && 'The size that you gave has no effect: it is for files of raw pixels.',
    ...Object.entries({ ...FLAGS, view: '--view' }).map(
      ([option, flag]) =>
        option !== 'raw' &&
        options[option as keyof ReadOptions] !== undefined &&
        !readsFiles &&
        `${flag} has no effect: it is for image files.`,
    ),
  ].filter((notice) => typeof notice === 'string');
}
