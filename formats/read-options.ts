export interface Size {
  width: number;
  height: number;
}

export const BYTE_ORDERS = ['little', 'big'] as const;
export type ByteOrder = (typeof BYTE_ORDERS)[number];

/** What the user may say about a file that does not say it itself. Whatever is left out is worked out from the data. */
export interface ReadOptions {
  /** The size of the image, should the file hold bare pixels. */
  raw?: Size;
  /** Which of several pages, views or frames, from 1. */
  view?: number;
  /** The bytes before the first pixel. In a text, the numbers. */
  offset?: number;
  /** The bits of a pixel that are in use. */
  depth?: number;
  /** Of pixels that share a byte, `big` has the first in the high bits. Of a number in a text, `big` is as printed. */
  byteOrder?: ByteOrder;
  /** Whether the pixels are in two's complement. */
  signed?: boolean;
  /** Of numbers in a text that have no `0x`. */
  radix?: 10 | 16;
}

/** What messages call the options that only some files take. */
export const FLAGS = {
  raw: '--size',
  offset: '--offset',
  depth: '--depth',
  byteOrder: '--byte-order',
  signed: '--signed or --unsigned',
  radix: '--radix',
};
export type LayoutOption = keyof typeof FLAGS;
