import { Print } from '../print';
import { FEEDBACK, FLOW_FINAL } from '../tuning';
import { gradientFlow, smoothed } from './flow';
import { designFilters, Filterable } from './gabor';
import { minutiaeOf } from './minutiae';
import { contrasted, normalised, withoutBackground } from './normalised';
import { packCells, packMinutiae, Window, windowOf } from './packed';
import { periodsOf } from './periods';
import { mixture } from './plane';
import { maskOut, qualityOf } from './quality';
import { resampled } from './resampled';
import { ridgesOf } from './ridges';

/** Fills `print` from a grey image, and tells which of the image's cells it holds. */
export function extract(pixels: usize, width: i32, height: i32, step: f32, print: Print): Window {
  designFilters();
  const detail = withoutBackground(resampled(pixels, width, height, step));
  const active = contrasted(detail);
  const image = normalised(detail);
  const source = new Filterable(image);

  const roughFlow = smoothed(gradientFlow(image));
  const periods = periodsOf(source, roughFlow, active);
  const roughRidges = ridgesOf(source, roughFlow, periods, active).even;

  const flow = smoothed(gradientFlow(roughRidges));
  const ridges = ridgesOf(new Filterable(mixture(image, 1 - FEEDBACK, roughRidges, FEEDBACK)), flow, periods, active);
  const finalFlow = gradientFlow(ridges.even).blurred(FLOW_FINAL);

  const quality = qualityOf(image, ridges.even);
  maskOut(quality, active);
  const window = windowOf(quality);
  packMinutiae(print, window, minutiaeOf(ridges, flow, quality));
  packCells(print, window, ridges, finalFlow, periods, quality);
  return window;
}
