import { z } from 'zod';
import { namingFile } from '../../system/files/file-error.ts';
import { readBytes } from '../../system/files/read-bytes.ts';
import type { Context } from './context.ts';
import { deliver } from './delivery.ts';
import { method, nothing, path } from './method.ts';
import type { TraceFeed } from './trace-feed.ts';

export interface TraceEvents {
  /** Entries that began or ended, as a JSON array. */
  traced: string;
  traceCleared: undefined;
}

export function traceApi({ station, emit }: Context<TraceEvents>, feed: TraceFeed) {
  return {
    trace: method(nothing, () => JSON.stringify(feed.log.entries)),
    flushTrace: method(nothing, () => feed.flush()),
    saveTrace: method(path.optional(), (path) => deliver(station, path, feed.log.toJsonLines())),
    readTrace: method(path, (path) => namingFile('read', path, () => readBytes(path))),
    /** The window makes it, of whichever trace it shows. `inputs` are the files that it has open. */
    saveChromeTrace: method(z.object({ path, text: z.string(), inputs: z.array(path) }), ({ path, text, inputs }) =>
      deliver(station, path, text, inputs),
    ),
    clearTrace: method(nothing, () => {
      feed.clear();
      emit('traceCleared', undefined);
    }),
  };
}
