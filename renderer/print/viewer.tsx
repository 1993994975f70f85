import type { ReactElement, ReactNode } from 'react';
import type { GreyImage } from '../../winbio/bir.ts';
import { Frame } from './frame.tsx';
import { Histogram } from './histogram.tsx';
import { Picture } from './picture.tsx';
import type { Point } from './use-view.ts';

interface ViewerProps {
  image: GreyImage;
  /** Pictures that lie over the image, placed in its pixels. */
  layers?: ReactNode;
  /** SVG in the image's pixels, such as `Minutiae`. */
  children?: ReactNode;
}

/** An image to zoom and pan, with the value under the pointer and a histogram. It fills its parent. */
export function Viewer({ image, layers, children }: ViewerProps): ReactElement {
  const { width, height, pixels, dpi } = image;
  function readout(at: Point | undefined): ReactElement {
    const value = at && pixels[at.y * width + at.x];
    return (
      <>
        <Histogram pixels={pixels} marked={value} />
        <span className="viewer-readout truncate">
          {at ? `${at.x}, ${at.y}: grey ${value}` : `${width} × ${height}${dpi ? `, ${Math.round(dpi)} dpi` : ''}`}
        </span>
      </>
    );
  }
  return (
    <Frame label="Fingerprint image" width={width} height={height} readout={readout}>
      <Picture image={image} />
      {layers}
      <svg viewBox={`0 0 ${width} ${height}`} aria-hidden>
        {children}
      </svg>
    </Frame>
  );
}
