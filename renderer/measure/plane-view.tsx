import { type ReactElement, useMemo } from 'react';
import { figureText } from '../../study/measure/figures.ts';
import type { Plane } from '../../study/measure/plane.ts';
import type { Measured } from '../../study/measure/result.ts';
import { outlines, shaded, stretchOf } from '../../study/measure/shading.ts';
import type { GreyImage } from '../../winbio/bir.ts';
import { Frame } from '../print/frame.tsx';
import { Picture } from '../print/picture.tsx';
import type { Navigable, Point } from '../print/use-view.ts';

const RING = 11;
/** Screen pixels to one of the frame's, from which its value fits in. */
const VALUES_FROM = 30;

const short = (value: number): string =>
  String(Math.abs(value) < 1000 ? Number(value.toPrecision(3)) : Math.round(value));

function Values({ plane, image, view, centre }: { plane: Plane; image: GreyImage } & Navigable): ReactElement[] {
  const inView = (axis: keyof Point, length: number): number[] => {
    const first = Math.max(0, Math.floor(-view[axis] / view.scale));
    const end = Math.min(length, Math.ceil((2 * centre[axis] - view[axis]) / view.scale));
    return Array.from({ length: end - first }, (_, i) => first + i);
  };
  return inView('y', plane.height).flatMap((y) =>
    inView('x', plane.width).map((x) => {
      const at = y * plane.width + x;
      return (
        <text
          key={at}
          x={(x + 0.5) * view.scale}
          y={(y + 0.5) * view.scale}
          fill={image.pixels[at] < 120 ? '#fff' : '#000'}
        >
          {short(plane.values[at])}
        </text>
      );
    }),
  );
}

interface PlaneViewProps {
  plane: Plane;
  /** The values to draw as black and white. By default the plane's own range fills the greys. */
  ends?: [number, number];
  /** Its defects and its edge are marked. */
  measured?: Measured;
}

/** A frame at its own depth, to zoom into until each pixel shows its value. */
export function PlaneView({ plane, ends, measured }: PlaneViewProps): ReactElement {
  const { width, height, values } = plane;
  const [black, white] = useMemo(() => ends ?? stretchOf(plane), [plane, ends]);
  const image = useMemo(() => shaded(plane, [black, white]), [plane, black, white]);
  function readout(at: Point | undefined): ReactElement {
    const kind =
      at && measured?.badPixelKinds?.[measured.badPixels?.findIndex(([x, y]) => x === at.x && y === at.y) ?? -1];
    return (
      <span className="viewer-readout truncate">
        {at
          ? `${at.x}, ${at.y}: ${figureText(values[at.y * width + at.x])}${kind ? `, a ${kind} pixel` : ''}`
          : `${width} × ${height}, shaded ${short(black)} to ${short(white)}`}
      </span>
    );
  }
  const overlay = (navigable: Navigable): ReactElement => (
    <svg className="plane-marks" aria-hidden>
      <g transform={`translate(${navigable.view.x} ${navigable.view.y})`}>
        {measured && <path data-edge={Boolean(measured.edge)} d={outlines(measured, navigable.view.scale, RING)} />}
        {navigable.view.scale >= VALUES_FROM && <Values plane={plane} image={image} {...navigable} />}
      </g>
    </svg>
  );
  return (
    <Frame label="Sensor frame" width={width} height={height} readout={readout} overlay={overlay}>
      <Picture image={image} />
    </Frame>
  );
}
