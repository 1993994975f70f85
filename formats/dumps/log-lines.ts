// What terminals and loggers put before each line.

const STAMPS = [
  // A date, a time or both, as a serial monitor, Python's logging or logcat has them.
  /\[?(?:\d{1,4}[-/.]\d\d(?:[-/.]\d{2,4})?[ T_])?\d{1,2}:\d\d:\d\d(?:[.:]\d{1,9}(?:,\d{3}(?=]))?|,\d{3}(?= ))?(?:Z|[+-]\d\d:?\d\d| [AP]M)?(?![:\da-f])\]?(?: ?->|[,;:])?/,
  // Segger RTT.
  /\d{1,2}>/,
  // An uptime or a level in brackets, as in dmesg and Zephyr.
  /\[(?: {0,8}\d+\.\d+|[a-z][\w .:/-]{0,40})\]/,
  // A level, and the module that logs: nRF, Zephyr, ESP-IDF and logcat.
  /<[a-z]{3,7}>(?: [\w.]{1,40}:)?/,
  /[EWIDV] \([\d:.]+\) [\w .-]{1,40}:/,
  /(?:\d+ +\d+ )?[EWIDV][ /][g-z][\w .()-]{0,40}:/,
];
const STAMP = new RegExp(`^(?:[ \\t]{0,8}(?:${STAMPS.map(({ source }) => source).join('|')})){1,6} ?`, 'i');

export const withoutStamp = (line: string): string => line.replace(STAMP, '');
