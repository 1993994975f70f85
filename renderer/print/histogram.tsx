import { type ReactElement, useMemo } from 'react';

const HEIGHT = 32;

/** The grey levels, on a square-root scale so that the background does not flatten the ridges. */
export function Histogram({ pixels, marked }: { pixels: Uint8Array; marked?: number }): ReactElement {
  const { outline, range } = useMemo(() => {
    const counts = new Array<number>(256).fill(0);
    for (const value of pixels) counts[value]++;
    const most = Math.max(...counts);
    return {
      outline: counts.map((count) => `V${(HEIGHT * (1 - Math.sqrt(count / most))).toFixed(1)}h1`).join(''),
      range: `${counts.findIndex(Boolean)} to ${counts.findLastIndex(Boolean)}`,
    };
  }, [pixels]);
  return (
    <svg className="histogram" role="img" viewBox={`0 0 256 ${HEIGHT}`} preserveAspectRatio="none">
      <title>{`Histogram: grey levels from ${range}`}</title>
      <path d={`M0 ${HEIGHT}${outline}V${HEIGHT}`} />
      {marked !== undefined && <line x1={marked} x2={marked} y2={HEIGHT} />}
    </svg>
  );
}
