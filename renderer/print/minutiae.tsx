import type { ReactElement } from 'react';
import type { Minutia } from '../../engine/index.ts';
import { DEFAULT_DPI } from '../../winbio/bir.ts';

/** In pixels at 500 dpi, where a ridge is about 5 wide. */
const RADIUS = 4.5;
const TAIL = 3;

interface MinutiaeProps {
  minutiae: readonly Omit<Minutia, 'quality'>[];
  dpi?: number;
  /** With this, the minutiae at these indices stand out and the others recede. */
  paired?: ReadonlySet<number>;
}

/** For an SVG in the image's pixels. An ending is a circle and a bifurcation a square, each with its direction. */
export function Minutiae({ minutiae, dpi = DEFAULT_DPI, paired }: MinutiaeProps): ReactElement {
  const radius = (RADIUS * dpi) / DEFAULT_DPI;
  return (
    <g className="minutiae">
      {minutiae.map(({ x, y, angle, kind }, index) => (
        <g
          key={index}
          data-kind={kind}
          data-paired={paired?.has(index)}
          transform={`translate(${x} ${y}) rotate(${(-angle * 180) / Math.PI}) scale(${radius})`}
        >
          {kind === 'ending' ? <circle r={1} /> : <rect x={-0.9} y={-0.9} width={1.8} height={1.8} />}
          <line x1={1} x2={TAIL} />
        </g>
      ))}
    </g>
  );
}
