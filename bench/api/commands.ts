// What the native menu and the page both know: the screens, and the commands with their shortcuts.

export const SCREEN_TITLES = {
  bench: 'Bench',
  unit: 'Unit',
  templates: 'Templates',
  captures: 'Captures',
  trace: 'Trace',
  inspect: 'Inspect',
  console: 'Console',
  conformance: 'Conformance',
  collect: 'Collect',
  evaluate: 'Evaluate',
} as const;

export type ScreenId = keyof typeof SCREEN_TITLES;

export const SCREEN_IDS = Object.keys(SCREEN_TITLES) as ScreenId[];

/** The digit of a screen's shortcut. The tenth has 0. */
export const screenKey = (screen: ScreenId): string => String((SCREEN_IDS.indexOf(screen) + 1) % 10);

export type Command =
  | ScreenId
  | 'open-file'
  | 'open-database'
  | 'load-adapter'
  | 'export-captures'
  | 'open-trace'
  | 'save-trace'
  | 'reload-unit'
  | 'start-capture'
  | 'start-enroll'
  | 'start-identify'
  | 'start-verify'
  | 'cancel';
