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
  measure: 'Measure',
} as const;

export type ScreenId = keyof typeof SCREEN_TITLES;

export const SCREEN_IDS = Object.keys(SCREEN_TITLES) as ScreenId[];

/** The key of a screen's shortcut: the digits in turn, and then its initial. macOS keeps Cmd+M for itself. */
export const screenKey = (screen: ScreenId): string =>
  '1234567890'[SCREEN_IDS.indexOf(screen)] ?? `Shift+${SCREEN_TITLES[screen][0]}`;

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
