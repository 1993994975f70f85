import { z } from 'zod';
import { BYTE_ORDERS } from '../../formats/read-options.ts';

const dpi = z.number().min(100).max(4000);

/** An `ImageFileOptions` from the window. */
export const reading = z
  .object({
    raw: z.object({ width: z.int().min(1), height: z.int().min(1) }),
    offset: z.int().min(0),
    depth: z.int().min(1).max(32),
    byteOrder: z.enum(BYTE_ORDERS),
    signed: z.boolean(),
    radix: z.literal([10, 16]),
    dpi,
    forceDpi: dpi,
  })
  .partial();

export type Reading = z.output<typeof reading>;
