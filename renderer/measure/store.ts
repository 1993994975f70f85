import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { MeasureState } from '../../bench/api/measure.ts';
import type { Reading } from '../../bench/api/reading.ts';
import { DEFAULT_FRAMES, type TargetKind } from '../../study/measure/options.ts';
import { type Plane, unpacked } from '../../study/measure/plane.ts';
import type { Run } from '../../study/measure/result.ts';
import { bench, onBenchEvent } from '../connection.ts';
import { reporting } from '../store/messages.ts';
import { saveFile } from '../store/saving.ts';

/** What is empty is left to the defaults. */
interface MeasureForm {
  source: 'sensor' | 'files' | 'virtual';
  target: TargetKind;
  /** The virtual target's options. */
  virtual: string;
  frames?: number;
  files: string;
  /** The dark set of a flat, or a ruling's other picture. */
  dark: string;
  turned: string;
  reading: Reading;
  dpi?: number;
  isFlat: boolean;
  region: string;
  oecf: string;
  isLinear: boolean;
  pitch?: number;
  limits: string;
}

export const useMeasureForm = create(
  persist<MeasureForm>(
    () => ({
      source: 'sensor',
      target: 'flat',
      reading: {},
      virtual: 'size=160x160,dead=40:50,cluster=110:30,column=75',
      ...{ files: '', dark: '', turned: '', region: '', oecf: '', limits: '', isFlat: false, isLinear: false },
    }),
    { name: 'measure', version: 1 },
  ),
);

export interface LiveFrame extends Plane {
  black: number;
  white: number;
}

interface Shown {
  /** The last one stays after the view has stopped, until a run is chosen. */
  live?: LiveFrame;
  chosen?: number;
  compared?: number;
}

export const useMeasure = create<MeasureState>(() => ({ runs: [] }));
export const useShown = create<Shown>(() => ({}));

function replace(state: MeasureState): void {
  const newest = state.runs[0]?.id;
  if (newest !== useMeasure.getState().runs[0]?.id) useShown.setState({ chosen: newest }, true);
  useMeasure.setState(state, true);
}

onBenchEvent('measure', replace);
onBenchEvent('liveFrame', ({ black, white, ...plane }) => {
  useShown.setState({ live: { ...unpacked(plane), black, white }, compared: undefined });
  requestAnimationFrame(() => void bench.liveFrameDrawn().catch(() => {}));
});
void reporting(bench.measureState().then(replace));

export async function loadRun(id: number): Promise<Run> {
  const { measured, first, mean, noise } = await bench.measuredRun(id);
  return { measured, first: unpacked(first), mean: unpacked(mean), noise: noise && unpacked(noise) };
}

function taking(): { virtual?: string; frames: number } {
  const { source, target, virtual, frames = DEFAULT_FRAMES } = useMeasureForm.getState();
  const settings = [target, virtual.replaceAll(' ', '')].filter(Boolean).join(',');
  return { frames, virtual: source === 'virtual' ? settings : undefined };
}

export const startLive = (): void => void reporting(bench.startLive(taking()));
export const takeDarkSet = (): void => void reporting(bench.takeDarkSet(taking()));
export const stop = (): void => void reporting(bench.stopMeasuring());

/** Only the fields on show count. */
export function startMeasuring(): void {
  const { source, target, reading, dpi, ...form } = useMeasureForm.getState();
  const fromFiles = {
    files: [form.files, target === 'ruling' ? form.turned : ''].filter(Boolean),
    dark: target === 'flat' && form.dark ? [form.dark] : undefined,
    ...reading,
    dpi,
  };
  const region = form.region.trim() || undefined;
  const ofTarget = {
    flat: { target: form.isFlat ? target : undefined },
    edge: { target, region, oecf: form.isLinear ? (false as const) : form.oecf || undefined },
    ruling: { target, region, pitch: form.pitch },
  };
  const from = source === 'files' ? fromFiles : { sensor: taking() };
  void reporting(bench.startMeasuring({ ...from, ...ofTarget[target], limits: form.limits || undefined }));
}

export function measureFiles(files: string): void {
  useMeasureForm.setState({ source: 'files', files });
  startMeasuring();
}

export function tryVirtualFlat(): void {
  useMeasureForm.setState({ source: 'virtual', target: 'flat' });
  startMeasuring();
}

export const saveRun = (run: number, format: 'html' | 'xml' | 'json'): void =>
  void saveFile(`measurement.${format}`, (path) => bench.saveMeasured({ run, format, path }));
