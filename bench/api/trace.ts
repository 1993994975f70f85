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
    clearTrace: method(nothing, () => {
      feed.clear();
      emit('traceCleared', undefined);
    }),
  };
}
