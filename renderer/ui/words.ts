/** Such as `1 capture`, or where a filter shows only some, `12 of 10,000 captures`. */
export const counted = (count: number, noun: string, shown = count): string =>
  `${shown === count ? '' : `${shown.toLocaleString('en')} of `}${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** Turns `right-index` into `Right index`. */
export const spelledOut = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1).replaceAll('-', ' ');

/** The path may be from another system than the browser's. */
export const fileName = (path: string): string => path.split(/[\\/]/).findLast(Boolean) ?? path;

export const duration = (milliseconds: number): string =>
  milliseconds < 1000 ? `${milliseconds.toFixed(2)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;

/** The readers of files speak in lower-case clauses. */
export const sentence = (clause: string): string => `${clause.charAt(0).toUpperCase()}${clause.slice(1)}.`;

const CLOCK = { hour: '2-digit', minute: '2-digit', second: '2-digit', hourCycle: 'h23' } as const;
const TO_THE_MILLISECOND = new Intl.DateTimeFormat('en', { ...CLOCK, fractionalSecondDigits: 3 });
const WITH_THE_DAY = new Intl.DateTimeFormat('en', { ...CLOCK, month: 'short', day: 'numeric' });

export const clockTime = (milliseconds: number): string => TO_THE_MILLISECOND.format(milliseconds);

export const dateAndTime = (iso: string): string => WITH_THE_DAY.format(new Date(iso));

/** Whether each of the words that a user typed occurs in the text. */
export const hasWords = (text: string, words: string): boolean =>
  words
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.toLowerCase().includes(word));

const REMEDIES: [RegExp, string][] = [
  [/ (with --dpi|\(--dpi\)|with --driver|with --trust)/, ' on the Unit screen'],
  [/ with --configuration/, ' on the Unit screen'],
  [/the INF of --package/, 'your package’s INF'],
  [/, or give --\w+-adapter/, ', or choose one on the Unit screen'],
  [/Give --package or --engine-adapter too/, 'Choose a package or an engine adapter too'],
  [/A script gives it in RIDGEBENCH_PIN/, 'Enter it on the Unit screen'],
  [/, or replace it with --force/, ''],
  [/ with --force/, ''],
];

/** The bench's messages name command-line options. This names the place in the window. */
export const forWindow = (message: string): string =>
  REMEDIES.reduce((text, [option, place]) => text.replace(option, place), message);

const FIELDS: Record<string, string | undefined> = {
  size: 'Frame width and height',
  offset: 'Header to skip',
  depth: 'Depth',
  'byte-order': 'Byte order',
  signed: 'Sign',
  unsigned: 'Sign',
  radix: 'Numbers in text',
  dpi: 'Force dpi',
  'force-dpi': 'Force dpi',
  names: 'Names',
};

/** On a screen that has a field for each flag that says how to read files. */
export const withFieldNames = (message: string): string =>
  message
    .replace(/ \(--([a-z-]+)(, --depth)?\)/g, (hint, name) => (FIELDS[name] ? '' : hint))
    .replace(/--size (\d+)x(\d+)/g, '$1 x $2')
    .replace('Try --names', 'Try the names')
    .replace(/(?<=[ (])--([a-z-]+)/g, (flag, name) => (FIELDS[name] ? `“${FIELDS[name]}”` : flag));
