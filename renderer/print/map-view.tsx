import { type ReactElement, useState } from 'react';
import type { FingerMap } from '../../engine/index.ts';
import { Button } from '../ui/button.tsx';
import { Frame } from './frame.tsx';
import { Picture, paletteOf } from './picture.tsx';
import type { Point } from './use-view.ts';

/** The colours run from one touch to this many. */
const DEEP = 5;

const SKIN = paletteOf((grey) => [grey, grey, grey, grey && 255]);
const DEPTH = paletteOf((touches) => {
  const share = Math.min(1, (touches - 1) / (DEEP - 1));
  return [255 * (1 - share), 170 - 60 * share, 230 * share, touches && 120];
});

const touchesIn = (count: number): string => `${count} ${count === 1 ? 'touch' : 'touches'}`;

/** What a template's touches cover together. The touch that is `marked` has a bold outline. */
export function MapView({ map, marked }: { map: FingerMap; marked?: number }): ReactElement {
  const { picture, depth, touches, refused, pieces, squareMm } = map;
  const { width, height } = picture;
  const [shown, show] = useState({ outlines: true, overlap: false });
  const summary = `${touchesIn(touches.length)}, ${Math.round(squareMm)} mm²${pieces > 1 ? ` in ${pieces} pieces` : ''}`;
  const readout = (at: Point | undefined): ReactElement => (
    <span className="viewer-readout truncate">
      {at ? `${touchesIn(depth.pixels[at.y * width + at.x])} here` : summary}
    </span>
  );
  return (
    <>
      <fieldset className="layers" aria-label="Layers">
        <Button
          variant="quiet"
          aria-pressed={shown.outlines}
          onClick={() => show({ ...shown, outlines: !shown.outlines })}
        >
          Outlines
        </Button>
        <Button
          variant="quiet"
          aria-pressed={shown.overlap}
          onClick={() => show({ ...shown, overlap: !shown.overlap })}
        >
          Overlap
        </Button>
        <span className="legend">
          {shown.overlap && <span className="legend-depth">{`1 touch to ${DEEP} or more`}</span>}
        </span>
      </fieldset>
      <Frame label="Map of the finger" width={width} height={height} readout={readout}>
        <Picture image={picture} palette={SKIN} />
        {shown.overlap && <Picture image={depth} palette={DEPTH} />}
        <svg className="map-outlines" viewBox={`0 0 ${width} ${height}`} aria-hidden>
          {shown.outlines && touches.map(({ corners }, index) => <polygon key={index} points={corners.join(' ')} />)}
          {marked !== undefined && <polygon data-role="marked" points={touches[marked]?.corners.join(' ')} />}
          {refused && <polygon data-role="refused" points={refused.join(' ')} />}
        </svg>
      </Frame>
    </>
  );
}
