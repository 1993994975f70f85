import { Maximize, ZoomIn, ZoomOut } from 'lucide-react';
import {
  type CSSProperties,
  type KeyboardEvent,
  type MouseEvent,
  type ReactElement,
  type ReactNode,
  useRef,
  useState,
} from 'react';
import { Button } from '../ui/button.tsx';
import { type Navigable, type Point, useView } from './use-view.ts';

const ZOOM_STEP = 1.5;
const PAN_STEP = 32;
/** From this many screen pixels to one of the image's, each is drawn as a square. */
const SQUARES_FROM = 3;

interface FrameProps {
  label: string;
  width: number;
  height: number;
  /** For the bar. `at` is the content's pixel under the pointer. */
  readout(at: Point | undefined): ReactNode;
  /** Lies over the content, in the screen's pixels. */
  overlay?(navigable: Navigable): ReactNode;
  /** Each is placed in the content's pixels. */
  children: ReactNode;
}

/** Content to zoom and pan, with pointer or keys. It fills its parent. */
export function Frame({ label, width, height, readout, overlay, children }: FrameProps): ReactElement {
  const frame = useRef<HTMLDivElement>(null);
  const navigable = useView(frame, { width, height });
  const { view, centre, fit, zoomTo, pan } = navigable;
  const [pointer, setPointer] = useState<Point>();

  const x = Math.floor(((pointer?.x ?? Number.NaN) - view.x) / view.scale);
  const y = Math.floor(((pointer?.y ?? Number.NaN) - view.y) / view.scale);
  const isInside = x >= 0 && y >= 0 && x < width && y < height;
  const zoom = view.scale * devicePixelRatio;

  const zoomIn = (): void => zoomTo(view.scale * ZOOM_STEP);
  const zoomOut = (): void => zoomTo(view.scale / ZOOM_STEP);
  const truePixels = (): void => zoomTo(1 / devicePixelRatio);
  const keys: Record<string, (() => void) | undefined> = {
    '+': zoomIn,
    '=': zoomIn,
    '-': zoomOut,
    0: fit,
    1: truePixels,
    ArrowLeft: () => pan(PAN_STEP, 0),
    ArrowRight: () => pan(-PAN_STEP, 0),
    ArrowUp: () => pan(0, PAN_STEP),
    ArrowDown: () => pan(0, -PAN_STEP),
  };

  function onKeyDown({ key, ctrlKey, metaKey, altKey }: KeyboardEvent): void {
    if (ctrlKey || metaKey || altKey || !keys[key]) return;
    keys[key]();
    setPointer(centre);
  }

  function pointOf({ clientX, clientY, currentTarget }: MouseEvent): Point {
    const { left, top } = currentTarget.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  return (
    <div className="viewer">
      <div
        ref={frame}
        className="viewer-frame"
        role="application"
        aria-label={`${label}. Plus and minus zoom, the arrows pan, 0 fits and 1 shows true pixels.`}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes keys
        tabIndex={0}
        onKeyDown={onKeyDown}
        onWheel={(event) => zoomTo(view.scale * 2 ** (-event.deltaY / 300), pointOf(event))}
        onDoubleClick={fit}
        onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
        onPointerLeave={() => setPointer(undefined)}
        onPointerMove={(event) => {
          const point = pointOf(event);
          if (event.buttons && pointer) pan(point.x - pointer.x, point.y - pointer.y);
          setPointer(point);
        }}
      >
        <div
          className="viewer-image"
          data-squares={zoom >= SQUARES_FROM || zoom === 1}
          style={
            {
              width,
              height,
              transform: `translate(${view.x}px, ${view.y}px) scale(${view.scale})`,
              '--scale': view.scale,
            } as CSSProperties
          }
        >
          {children}
        </div>
        {overlay?.(navigable)}
      </div>
      <div className="viewer-bar">
        {readout(isInside ? { x, y } : undefined)}
        <Button variant="quiet" icon={ZoomOut} label="Zoom out" onClick={zoomOut} />
        <span className="viewer-zoom">{Math.round(zoom * 100)}%</span>
        <Button variant="quiet" icon={ZoomIn} label="Zoom in" onClick={zoomIn} />
        <Button variant="quiet" title="True pixels" onClick={truePixels}>
          1:1
        </Button>
        <Button variant="quiet" icon={Maximize} label="Fit" onClick={fit} />
      </div>
    </div>
  );
}
