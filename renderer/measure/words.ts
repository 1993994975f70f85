import { forWindow, withFieldNames } from '../ui/words.ts';

const PLACES: [RegExp, string][] = [
  [/takes --(edge|ruling)/, 'is a target of its own'],
  [/--flat/, '“Even if it looks like a print”'],
  [/with --dark and --light/, 'apart'],
  [/--dark and --light say/, '“Dark frames” says'],
  [/--no-oecf/, '“The grey levels are linear”'],
  [/with --region/, 'under “Region”'],
  [/with --limits/, 'under “Your limits”'],
];

/** The messages name command-line options. This names the fields of the set-up. */
export const worded = (message: string): string =>
  forWindow(withFieldNames(PLACES.reduce((text, [option, place]) => text.replace(option, place), message)));
