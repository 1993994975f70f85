// The one API that the desktop window and the browser both use.
import { type Channel, connectRpc, type Rpc } from '../../system/rpc.ts';
import { type ConformanceEvents, conformanceApi } from './conformance.ts';
import { consoleApi } from './console.ts';
import type { Context } from './context.ts';
import { examplesApi } from './examples.ts';
import { type HistoryEvents, historyApi } from './history.ts';
import type { Host } from './host.ts';
import { inspectorApi } from './inspector.ts';
import { type MeasureEvents, measureApi } from './measure.ts';
import { pathApi } from './paths.ts';
import { loadSettings } from './settings.ts';
import { type SetupEvents, setupApi } from './setup.ts';
import { Station } from './station.ts';
import { type StudyEvents, studyApi } from './study.ts';
import { type TraceEvents, traceApi } from './trace.ts';
import { TraceFeed } from './trace-feed.ts';
import { virtualApi } from './virtual.ts';
import { type WorkflowEvents, workflowApi } from './workflows.ts';

export type BenchEvents = SetupEvents &
  WorkflowEvents &
  HistoryEvents &
  TraceEvents &
  StudyEvents &
  ConformanceEvents &
  MeasureEvents;

const methodsOf = (context: Context<BenchEvents>, feed: TraceFeed) => ({
  ...setupApi(context),
  ...workflowApi(context),
  ...virtualApi(context),
  ...historyApi(context),
  ...inspectorApi(context),
  ...consoleApi(workflowApi(context).sendIoctl),
  ...pathApi(context),
  ...traceApi(context, feed),
  ...studyApi(context),
  ...measureApi(context),
  ...examplesApi,
  ...conformanceApi(context),
});

export type BenchMethods = ReturnType<typeof methodsOf>;

export interface WindowMethods {
  event(name: string, payload: unknown): void;
}

export interface Bench {
  /** Serves one window. The function returned disconnects it. */
  connect(channel: Channel): () => void;
  /** Releases the sensor and ends every child process. */
  close(): Promise<void>;
}

export function createBench(host: Host): Bench {
  const windows = new Set<Rpc<WindowMethods, BenchMethods>>();
  const emit: Context<BenchEvents>['emit'] = (name, payload) => {
    for (const window of windows) window.event.asEvent(name, payload).catch(() => {});
  };
  const feed = new TraceFeed((entries) => emit('traced', entries));
  const { unit } = loadSettings();
  const station = new Station(
    { ...unit, db: host.db ?? unit.db },
    { onState: (state) => emit('unit', state), onNotice: (text) => emit('notice', text), onTrace: feed.add },
  );
  const endings: (() => unknown)[] = [() => station.close()];
  const methods = methodsOf({ host, station, emit, onClose: (end) => endings.push(end) }, feed);
  let isStarted = false;
  return {
    connect(channel) {
      const window = connectRpc<WindowMethods, BenchMethods>(channel, methods);
      windows.add(window);
      // No sensor is taken until somebody is there to use it.
      if (!isStarted) void station.reload();
      isStarted = true;
      return () => {
        windows.delete(window);
        window.$close();
        if (windows.size === 0) station.cancel();
      };
    },
    close: async () => void (await Promise.allSettled(endings.map(async (end) => end()))),
  };
}
