import { InvalidArgumentError } from 'commander';

export const numberBetween =
  (low: number, high: number) =>
  (text: string): number => {
    const value = Number(text);
    if (text.trim() && value >= low && value <= high) return value;
    throw new InvalidArgumentError(`Give a number from ${low} to ${high}.`);
  };

export const wholeNumberBetween =
  (low: number, high: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= low && Number(text) <= high) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${low} to ${high}.`);
  };

export function parseSize(text: string): { width: number; height: number } {
  const [width, height] = /^([1-9]\d*)[x×]([1-9]\d*)$/i.exec(text)?.slice(1).map(Number) ?? [];
  if (!width) throw new InvalidArgumentError('Give a width and a height in pixels, such as 160x160.');
  return { width, height };
}
