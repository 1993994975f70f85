/** Such as `1 capture` or `10,000 captures`. */
export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** Turns `right-index` into `Right index`. */
export const spelledOut = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1).replaceAll('-', ' ');

/** The path may be from another system than the browser's. */
export const fileName = (path: string): string => path.split(/[\\/]/).findLast(Boolean) ?? path;

export const duration = (milliseconds: number): string =>
  milliseconds < 1000 ? `${milliseconds.toFixed(2)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
