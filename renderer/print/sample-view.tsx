import { type ReactElement, useMemo } from 'react';
import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { Sample } from '../../bench/api/sample.ts';
import type { Layer, Stages } from '../../engine/index.ts';
import { Button } from '../ui/button.tsx';
import { spelledOut } from '../ui/words.ts';
import { Minutiae } from './minutiae.tsx';
import { Picture, paletteOf } from './picture.tsx';
import { Viewer } from './viewer.tsx';

const LAYERS = ['mask', 'orientation', 'quality', 'ridges', 'minutiae'] as const;

const useLayers = create(
  persist<Partial<Record<(typeof LAYERS)[number], boolean>>>(() => ({ minutiae: true }), {
    name: 'layers',
    version: 1,
  }),
);

const PALETTES = {
  ridges: undefined,
  mask: paletteOf((value) => [0, 150, 160, value ? 80 : 0]),
  // From dark violet to yellow, so that it also reads as brightness.
  quality: paletteOf((value) => [70 + 0.7 * value, 20 + 0.83 * value, 130 - 0.4 * value, value ? 150 : 0]),
};

const placed = ({ left, top, width, height, scale }: Layer) => ({
  left,
  top,
  width: width * scale,
  height: height * scale,
});

function Orientation({ stages: { orientation, mask } }: { stages: Stages }): ReactElement {
  const { width, pixels, left, top, scale } = orientation;
  const strokes = useMemo(
    () =>
      Array.from(pixels, (value, cell) => {
        if (!mask.pixels[cell]) return '';
        const [dx, dy] = [0.8 * Math.cos((value * Math.PI) / 256), -0.8 * Math.sin((value * Math.PI) / 256)];
        return `M${(cell % width) + 0.5 - dx / 2} ${Math.floor(cell / width) + 0.5 - dy / 2}l${dx} ${dy}`;
      }).join(''),
    [pixels, mask, width],
  );
  return <path className="orientation" d={strokes} transform={`translate(${left} ${top}) scale(${scale})`} />;
}

/** A sample in the viewer, with a switch for each stage of the reference engine. */
export function SampleView({ sample: { image, stages, minutiae } }: { sample: Sample }): ReactElement {
  const shown = useLayers();
  const layers = (['ridges', 'mask', 'quality'] as const)
    .filter((name) => shown[name])
    .map((name) => <Picture key={name} image={stages[name]} palette={PALETTES[name]} style={placed(stages[name])} />);
  return (
    <>
      <fieldset className="layers" aria-label="Layers">
        {LAYERS.map((name) => (
          <Button
            key={name}
            variant="quiet"
            aria-pressed={Boolean(shown[name])}
            onClick={() => useLayers.setState({ [name]: !shown[name] })}
          >
            {spelledOut(name)}
          </Button>
        ))}
        <span className="legend">
          {shown.quality && <span className="legend-quality">Low to high</span>}
          {shown.minutiae && (
            <>
              <span data-kind="ending">Ending</span>
              <span data-kind="bifurcation">Bifurcation</span>
            </>
          )}
        </span>
      </fieldset>
      <Viewer image={image} layers={layers}>
        {shown.orientation && <Orientation stages={stages} />}
        {shown.minutiae && <Minutiae minutiae={minutiae} dpi={image.dpi} />}
      </Viewer>
    </>
  );
}
