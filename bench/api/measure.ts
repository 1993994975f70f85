// Measuring in the window: a live view, and runs that stay until the bench closes.
import { setTimeout } from 'node:timers/promises';
import { z } from 'zod';
import { parseVirtualOptions } from '../../native-bridge/virtual/options.ts';
import { TARGET_USAGE, targetFrames } from '../../native-bridge/virtual/target.ts';
import { SENSOR_SIZE } from '../../native-bridge/virtual/touch.ts';
import { TARGETS } from '../../study/measure/options.ts';
import { type PackedPlane, packed, parseRegion } from '../../study/measure/plane.ts';
import type { Run } from '../../study/measure/result.ts';
import { sensorFrames } from '../../study/measure/sensor.ts';
import type { NamedFrame, Stack } from '../../study/measure/stack.ts';
import { stackOf } from '../../study/measure/stacking.ts';
import { junitOf } from '../../study/measure/verdicts.ts';
import { Fault, InputError, messageOf } from '../../winbio/errors.ts';
import type { Context } from './context.ts';
import { deliver } from './delivery.ts';
import { method, nothing, path } from './method.ts';
import { reading } from './reading.ts';

export interface MeasureState {
  activity?: 'live' | 'dark' | 'measuring';
  /** The share of the frames that have come. */
  progress?: number;
  needsFinger?: boolean;
  problem?: { message: string; isFault: boolean };
  /** A dark set from the sensor waits for its light set. */
  darkFrames?: number;
  /** The newest first. */
  runs: { id: number; title: string }[];
}

export interface MeasureEvents {
  measure: MeasureState;
  liveFrame: PackedPlane & Pick<NamedFrame, 'black' | 'white'>;
}

const KEPT_RUNS = 8;
const LIVE_INTERVAL_MS = 100;

/** `virtual` is what follows `virtual:`, for a target that leaves the unit as it is. Without it the frames are the unit's. */
const camera = z.object({ virtual: z.string().max(1000).optional() });
const taking = camera.extend({ frames: z.int().min(1).max(100_000) });
const request = z
  .object({
    sensor: taking,
    target: z.enum(TARGETS),
    files: z.array(path),
    dark: z.array(path),
    limits: path,
    region: z.string().transform(parseRegion).refine(Boolean, 'A region is written like 120x260+130+66.'),
    oecf: z.union([path, z.literal(false)]),
    pitch: z.number().min(0.05).max(50),
    ...reading.shape,
  })
  .partial();

type Taking = z.output<typeof taking>;
type Work = (signal: AbortSignal, frames: AsyncIterable<NamedFrame>, name: string) => Promise<void>;

async function* virtualFrames(settings: string, count: number): AsyncGenerator<NamedFrame> {
  const { target, size = SENSOR_SIZE, seed = Date.now() % 2 ** 30 } = parseVirtualOptions(settings);
  if (!target) throw new InputError(TARGET_USAGE);
  const frameOf = targetFrames(target, size);
  for (let at = 0; at < count; at++) {
    const { pixels: samples, ...image } = frameOf(seed + at);
    yield { ...image, name: 'The virtual target', samples, depth: 8, black: 0, white: 255 };
  }
}

export function measureApi({ station, emit, onClose }: Context<MeasureEvents>) {
  let state: MeasureState = { runs: [] };
  let running: { abort: AbortController; ended: Promise<void> } | undefined;
  let darkStack: Stack | undefined;
  let onDrawn = (): void => {};
  const runs = new Map<number, Run & { inputs: unknown[] }>();

  function update(change: Partial<MeasureState>): void {
    state = { ...state, ...change };
    emit('measure', state);
  }

  async function* counted(frames: AsyncIterable<NamedFrame>, count: number): AsyncGenerator<NamedFrame> {
    let taken = 0;
    for await (const frame of frames) {
      if (Number.isFinite(count)) update({ progress: ++taken / count });
      yield frame;
    }
  }

  /** Another operation on the unit ends this one, as a cancel does. */
  function withFrames({ virtual, frames }: Taking, abort: AbortController, work: Work): Promise<void> {
    const { signal } = abort;
    if (virtual !== undefined)
      return work(signal, counted(virtualFrames(virtual, frames), frames), `virtual:${virtual}`);
    return station.operate('Measure', (unit, cancelled) => {
      cancelled.addEventListener('abort', () => abort.abort());
      const taking = { frames, wait: Infinity, signal, onNeedsFinger: () => update({ needsFinger: true }) };
      return work(signal, counted(sensorFrames(unit, taking), frames), unit.info.device.model);
    });
  }

  async function stop(): Promise<void> {
    running?.abort.abort();
    await running?.ended;
  }
  onClose(stop);

  function start(activity: MeasureState['activity'], work: (abort: AbortController) => Promise<void>): void {
    const abort = new AbortController();
    const ended = stop()
      .then(() => {
        update({ activity, problem: undefined });
        return work(abort);
      })
      .catch((error) => {
        if (!abort.signal.aborted) update({ problem: { message: messageOf(error), isFault: error instanceof Fault } });
      })
      .finally(() => update({ activity: undefined, progress: undefined, needsFinger: undefined }));
    running = { abort, ended };
  }

  /** The next frame is taken once this one is drawn, so a slow window never falls behind. */
  const showLive: Work = async (signal, frames) => {
    signal.addEventListener('abort', () => onDrawn());
    for await (const { width, height, samples, black, white } of frames) {
      const drawn = new Promise<void>((resolve) => {
        onDrawn = resolve;
      });
      emit('liveFrame', { ...packed({ width, height, values: new Float32Array(samples) }), black, white });
      await Promise.all([drawn, setTimeout(LIVE_INTERVAL_MS, undefined, { signal })]);
      signal.throwIfAborted();
    }
  };

  function keep(run: Run, inputs: unknown[]): void {
    const id = (state.runs[0]?.id ?? 0) + 1;
    runs.set(id, { ...run, inputs });
    runs.delete(id - KEPT_RUNS);
    const title = `Run ${id}: ${run.measured.target}`;
    update({ runs: [{ id, title }, ...state.runs].slice(0, KEPT_RUNS) });
  }

  const kept = z.int().transform((id) => {
    const run = runs.get(id);
    if (run) return run;
    throw new InputError(`Run ${id} is no longer kept.`);
  });

  function setDark(stack?: Stack): void {
    darkStack = stack;
    update({ darkFrames: stack?.count });
  }

  return {
    measureState: method(nothing, () => state),
    startLive: method(camera, (from) =>
      start('live', (abort) => withFrames({ ...from, frames: Infinity }, abort, showLive)),
    ),
    liveFrameDrawn: method(nothing, () => onDrawn()),
    takeDarkSet: method(taking, (from) =>
      start('dark', (abort) =>
        withFrames(from, abort, async (signal, frames) => setDark(await stackOf(frames, signal))),
      ),
    ),
    forgetDarkSet: method(nothing, () => setDark()),
    startMeasuring: method(request, ({ sensor, ...options }) =>
      start('measuring', async (abort) => {
        const { measure } = await import('../../study/measure/measure.ts');
        const inputs = Object.values(options).flat();
        if (!sensor) return keep(await measure(options, { signal: abort.signal }), inputs);
        await withFrames(sensor, abort, async (signal, frames, name) =>
          keep(await measure(options, { sensor: { name, frames: () => frames }, darkStack, signal }), inputs),
        );
      }),
    ),
    stopMeasuring: method(nothing, stop),
    measuredRun: method(kept, ({ measured, first, mean, noise }) => ({
      measured,
      first: packed(first),
      mean: packed(mean),
      noise: noise && packed(noise),
    })),
    saveMeasured: method(
      z.object({ run: kept, format: z.enum(['html', 'xml', 'json']), path: path.optional() }),
      async ({ run, format, path }) => {
        const { runHtml } = await import('../../study/measure/html.ts');
        const writers = {
          html: () => runHtml(run),
          xml: () => junitOf(run.measured),
          json: () => JSON.stringify(run.measured, null, 2),
        };
        return deliver(station, path, writers[format](), run.inputs);
      },
    ),
  };
}
