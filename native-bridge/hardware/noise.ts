import type { GreyImage } from '../../winbio/bir.ts';

/** In noise a pixel is as unlike its neighbour as it is unlike any other. In a picture of skin it is far closer. */
export function looksLikeNoise({ pixels }: GreyImage): boolean {
  const mean = pixels.reduce((sum, value) => sum + value, 0) / pixels.length;
  let [variance, roughness] = [0, 0];
  for (let i = 1; i < pixels.length; i++) {
    variance += (pixels[i] - mean) ** 2;
    roughness += (pixels[i] - pixels[i - 1]) ** 2 / 2;
  }
  // The second test spares an empty window, where a little noise is all there is.
  return roughness > 0.7 * variance && variance > 32 ** 2 * pixels.length;
}
