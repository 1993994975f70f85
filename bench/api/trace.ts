import type { Context } from './context.ts';
import { method, nothing } from './method.ts';
import type { TraceFeed } from './trace-feed.ts';

export interface TraceEvents {
  /** Entries that began or ended, as a JSON array. */
  traced: string;
  traceCleared: undefined;
}

export function traceApi({ emit }: Context, feed: TraceFeed) {
  return {
    trace: method(nothing, () => JSON.stringify(feed.log.entries)),
    clearTrace: method(nothing, () => {
      feed.clear();
      emit('traceCleared', undefined);
    }),
  };
}
