import type { ReactElement } from 'react';
import type { Minutia } from '../../engine/index.ts';
import { DEFAULT_DPI, type GreyImage } from '../../winbio/bir.ts';
import { Minutiae } from './minutiae.tsx';
import { Picture } from './picture.tsx';

export interface PairedPrint {
  title: string;
  image: GreyImage;
  minutiae: Minutia[];
}

interface PairsProps {
  left: PairedPrint;
  right: PairedPrint;
  pairs: readonly (readonly [left: number, right: number])[];
}

const GAP = 20;

/** Two prints side by side at one scale, with a line for each pair of minutiae. It fills its parent. */
export function Pairs({ left, right, pairs }: PairsProps): ReactElement {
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
  return (
    <figure className="pairs">
      <figcaption className="columns">
        <span className="truncate">{left.title}</span>
        <span className="truncate">{right.title}</span>
      </figcaption>
      <svg
        role="img"
        aria-label={`${pairs.length} paired minutiae between the two prints`}
        viewBox={`0 0 ${2 * half + GAP} ${height}`}
      >
        {sides.map(({ x, y, scale, image, minutiae, paired }) => (
          <g key={x} transform={`translate(${x} ${y}) scale(${scale})`}>
            <foreignObject width={image.width} height={image.height}>
              <Picture image={image} />
            </foreignObject>
            <rect className="pairs-veil" width={image.width} height={image.height} />
            <Minutiae minutiae={minutiae} dpi={image.dpi} paired={paired} />
          </g>
        ))}
        {pairs.map(([from, to]) => (
          <polyline key={`${from} ${to}`} points={`${pointOf(0, from)} ${pointOf(1, to)}`} />
        ))}
      </svg>
    </figure>
  );
}
