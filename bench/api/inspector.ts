import { z } from 'zod';
import { inspect } from '../../formats/inspect.ts';
import type { Inspection } from '../../formats/inspection.ts';
import { FORMAT_NAMES } from '../../formats/output-formats.ts';
import { namingFile } from '../../system/files/file-error.ts';
import { inspectFile } from '../../system/files/read.ts';
import { convert } from '../export/convert.ts';
import type { Context } from './context.ts';
import { deliver } from './delivery.ts';
import { bytes, method, path } from './method.ts';
import type { SetupEvents } from './setup.ts';

/** Without `bytes`, the name is a path. `raw` is the size of a file that holds nothing but pixels. */
const source = z.object({
  name: path,
  bytes: bytes.optional(),
  raw: z.object({ width: z.int().min(1), height: z.int().min(1) }).optional(),
});

export type Source = z.output<typeof source>;

const inspectionOf = ({ name, bytes, raw }: Source): Inspection =>
  bytes ? namingFile('read', name, () => inspect(bytes, { raw })) : inspectFile(name, { raw });

export function inspectorApi({ station, emit }: Context<SetupEvents>) {
  return {
    inspect: method(source, inspectionOf),
    convert: method(
      z.object({ source, format: z.enum(FORMAT_NAMES), view: z.int().min(1).optional(), path: path.optional() }),
      ({ source, path, ...options }) => {
        const { bytes, notices } = convert(inspectionOf(source), source.name, options);
        for (const notice of notices) emit('notice', notice);
        return deliver(station, path, bytes, [source.name]);
      },
    ),
  };
}
