import { Print } from '../print';
import { contrastOf } from './contrast';
import { gradientFlow, smoothed } from './flow';
import { designFilters, Filterable } from './gabor';
import { masked } from './mask';
import { minutiaeOf } from './minutiae';
import { normalised, withoutBackground } from './normalised';
import { packCells, packMinutiae } from './packed';
import { periodsOf } from './periods';
import { blurred } from './plane';
import { qualityOf } from './quality';
import { resampled } from './resampled';
import { ridgesOf } from './ridges';
import { Window, windowOf } from './window';

/** Fills `print` from a grey image, and tells which of the image's cells it holds. */
export function extract(pixels: usize, width: i32, height: i32, step: f32, print: Print): Window {
  designFilters();
  const grey = resampled(pixels, width, height, step);
  const detail = withoutBackground(grey);
  const contrast = contrastOf(grey, detail);
  const image = normalised(detail);
  const source = new Filterable(image);

  const roughFlow = smoothed(gradientFlow(image));
  const periods = periodsOf(source, roughFlow, contrast);
  const roughRidges = ridgesOf(source, roughFlow, periods, contrast, contrast.blank()).even;
  const roughQuality = blurred(qualityOf(image, roughRidges, contrast), 1.5);

  const flow = smoothed(gradientFlow(roughRidges));
  const ridges = ridgesOf(source, flow, periods, contrast, roughQuality);
  const quality = masked(qualityOf(image, ridges.even, contrast));

  const window = windowOf(quality);
  packMinutiae(print, window, minutiaeOf(ridges, flow, quality));
  packCells(print, window, ridges, quality);
  return window;
}
