import type { ReactElement } from 'react';
import type { Minutia } from '../../engine/index.ts';
import { DEFAULT_DPI, type GreyImage } from '../../winbio/bir.ts';
import { counted } from '../ui/words.ts';
import { Frame } from './frame.tsx';
import { Minutiae } from './minutiae.tsx';
import { Picture } from './picture.tsx';

interface PairedPrint {
  title: string;
  image: GreyImage;
  minutiae: Minutia[];
}

interface PairsProps {
  left: PairedPrint;
  right: PairedPrint;
  pairs: readonly (readonly [left: number, right: number])[];
  /** The engine found no match, so the pairs are only its best try. */
  isRefused?: boolean;
}

const GAP = 20;

/** Two prints side by side at one scale, with a line for each pair of minutiae. It fills its parent. */
export function Pairs({ left, right, pairs, isRefused }: PairsProps): ReactElement {
  const [a, b] = [left, right].map(({ image }) => {
    const scale = DEFAULT_DPI / (image.dpi ?? DEFAULT_DPI);
    return { scale, width: image.width * scale, height: image.height * scale };
  });
  const height = Math.max(a.height, b.height);
  const half = Math.max(a.width, b.width);
  const sides = [a, b].map((side, index) => ({
    ...side,
    ...[left, right][index],
    x: index * (half + GAP) + (half - side.width) / 2,
    y: (height - side.height) / 2,
    paired: new Set(pairs.map((pair) => pair[index])),
  }));
  const pointOf = (side: number, index: number): string => {
    const { x, y, scale, minutiae } = sides[side];
    return minutiae[index] ? `${x + minutiae[index].x * scale},${y + minutiae[index].y * scale}` : '';
  };
  const width = 2 * half + GAP;
  const readout = (): ReactElement => (
    <span className="viewer-readout truncate">{counted(pairs.length, 'pair')} of minutiae</span>
  );
  return (
    <figure className="pairs" data-refused={isRefused}>
      <figcaption className="columns">
        <span className="truncate">{left.title}</span>
        <span className="truncate">{right.title}</span>
      </figcaption>
      <Frame label="Two prints side by side" width={width} height={height} readout={readout}>
        {sides.map(({ x, y, width, height, image }) => (
          <Picture key={x} image={image} style={{ left: x, top: y, width, height }} />
        ))}
        <svg viewBox={`0 0 ${width} ${height}`} aria-hidden>
          {sides.map(({ x, y, scale, image, minutiae, paired }) => (
            <g key={x} transform={`translate(${x} ${y}) scale(${scale})`}>
              <rect className="pairs-veil" width={image.width} height={image.height} />
              <Minutiae minutiae={minutiae} dpi={image.dpi} paired={paired} />
            </g>
          ))}
          {pairs.map(([from, to]) => (
            <polyline key={`${from} ${to}`} points={`${pointOf(0, from)} ${pointOf(1, to)}`} />
          ))}
        </svg>
      </Frame>
    </figure>
  );
}
