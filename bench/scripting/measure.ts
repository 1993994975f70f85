import { DEFAULT_FRAMES, type MeasureOptions } from '../../study/measure/options.ts';
import type { Measured } from '../../study/measure/result.ts';
import { type FrameUnit, type SensorOptions, sensorFrames } from '../../study/measure/sensor.ts';

/** Measures files, or frames that it takes from `unit`. The answer is what `measure --json` prints. */
export async function measure(
  options: MeasureOptions & Partial<SensorOptions> & { unit?: FrameUnit },
): Promise<Measured> {
  const { unit, frames = DEFAULT_FRAMES, signal } = options;
  const sensor = unit && { name: unit.info.device.model, frames: () => sensorFrames(unit, { ...options, frames }) };
  const study = await import('../../study/measure/measure.ts');
  return (await study.measure(options, { sensor, signal })).measured;
}
