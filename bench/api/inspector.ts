import { z } from 'zod';
import { inspect } from '../../formats/inspect.ts';
import type { Inspection } from '../../formats/inspection.ts';
import { FORMAT_NAMES } from '../../formats/output-formats.ts';
import { SizeError } from '../../formats/raw/size.ts';
import { SECURE_CONNECTION } from '../../formats/records/secure-connection.ts';
import { namingFile } from '../../system/files/file-error.ts';
import { condensed, withNotices } from '../../system/files/notices.ts';
import { inspectFile } from '../../system/files/read.ts';
import { withVerdicts } from '../../system/secure-connection/inspection.ts';
import { convert } from '../export/convert.ts';
import type { Context } from './context.ts';
import { deliver } from './delivery.ts';
import { bytes, method, path } from './method.ts';
import { reading } from './reading.ts';
import type { SetupEvents } from './setup.ts';

/** Without `bytes`, the name is a path. */
const source = reading.extend({ name: path, bytes: bytes.optional() });

export type Source = z.output<typeof source>;

/** A frame that lacks its size is shown at the one that it seems to have, where the user can see whether that is right. */
function inspectionOf(given: Source): Inspection {
  const { name, bytes, ...options } = given;
  try {
    return bytes ? namingFile('read', name, () => inspect(bytes, options)) : inspectFile(name, options);
  } catch (error) {
    const raw = error instanceof Error && error.cause instanceof SizeError && error.cause.likely;
    if (!raw || options.raw) throw error;
    const inspection = inspectionOf({ ...given, raw });
    const guess = `it is taken to be a frame of ${raw.width} x ${raw.height} (--size)`;
    for (const image of inspection.images) image.assumed = [guess, ...(image.assumed ?? [])];
    return inspection;
  }
}

export type Inspected = Inspection & { notices: string[] };

function inspected(given: Source, trust?: string): Inspected {
  const inspection = inspectionOf(given);
  // The screen's heading names the file.
  const name = 'It';
  const notices = condensed(inspection.images.map((image) => ({ name, ...withNotices(image, name, given) })));
  return {
    ...(inspection.format === SECURE_CONNECTION ? withVerdicts(inspection, trust) : inspection),
    notices: notices.map((notice) => notice.replace(/^It: (.)/, (_, first) => first.toUpperCase())),
  };
}

export function inspectorApi({ station, emit }: Context<SetupEvents>) {
  return {
    inspect: method(source, (given) => inspected(given, station.state.choice.trust)),
    saveConnection: method(z.object({ bytes, path: path.optional() }), ({ bytes, path }) =>
      deliver(station, path, bytes),
    ),
    convert: method(
      z.object({ source, format: z.enum(FORMAT_NAMES), view: z.int().min(1).optional(), path: path.optional() }),
      ({ source, path, ...options }) => {
        const { bytes, notices } = convert(inspectionOf(source), source.name, { ...source, ...options });
        for (const notice of notices) emit('notice', notice);
        return deliver(station, path, bytes, [source.name]);
      },
    ),
  };
}
