import type { Inspection } from '../../formats/inspection.ts';
import type { OutputFormat } from '../../formats/output-formats.ts';
import { namingFile } from '../../system/files/file-error.ts';
import { firstViewNotice, type ImageFileOptions, withNotices } from '../../system/files/notices.ts';
import { InputError } from '../../winbio/errors.ts';
import { encodeAs } from './encode.ts';

export interface ConvertOptions extends ImageFileOptions {
  format: OutputFormat;
}

export interface Converted {
  bytes: Uint8Array;
  notices: string[];
}

/** An inspected file in another format. `name` is what messages call it. */
export function convert(inspection: Inspection, name: string, options: ConvertOptions): Converted {
  const { format, dpi, forceDpi, view } = options;
  const { images, minutiae: views, bir, note, error } = inspection;
  const count = images.length + views.length;
  if (error) throw new InputError(`Cannot read ${name}: ${error}.`);
  if (view && view > count) throw new InputError(`${name} has no view ${view}. It holds ${count}.`);
  const index = (view ?? 1) - 1;
  const found = images.at(index);
  const minutiae = views.at(index);
  // A BIR is copied as it is, unless the user asks for something that it does not hold already.
  if (format === 'bir' && bir && !view && !forceDpi && (!dpi || !found || found.dpi))
    return { bytes: bir, notices: [] };
  if (!found && !(minutiae && (format === 'ansi378' || format === 'iso19794-2')))
    throw new InputError(`Cannot convert ${name}: ${note ?? 'it holds no image'}.`);

  const { image, notices = [] } = found ? withNotices(found, name, options) : {};
  return {
    bytes: namingFile('read', name, () => encodeAs(format, { image, minutiae, subFactor: found?.position })),
    notices: [...notices, ...firstViewNotice(name, count, options)],
  };
}
