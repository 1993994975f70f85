import { type RefObject, useLayoutEffect, useState } from 'react';

export interface Point {
  x: number;
  y: number;
}

/** Where the image's corner lies in the frame, and the frame's pixels to one of the image's. */
interface View extends Point {
  scale: number;
}

interface Size {
  width: number;
  height: number;
}

export interface Navigable {
  view: View;
  centre: Point;
  fit(): void;
  /** Keeps the point `about` still. */
  zoomTo(scale: number, about?: Point): void;
  pan(right: number, down: number): void;
}

const MARGIN = 16;
const MIN_SCALE = 0.02;
const MAX_SCALE = 64;

/** The image fits its frame until the user zooms or pans. That view is kept for further images of the same size. */
export function useView(frame: RefObject<HTMLElement | null>, { width, height }: Size): Navigable {
  const [room, setRoom] = useState<Size>({ width: 0, height: 0 });
  const [chosen, choose] = useState<View & Size>();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setRoom(contentRect));
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, [frame]);

  const centre = { x: room.width / 2, y: room.height / 2 };
  const scale = Math.max(MIN_SCALE, Math.min((room.width - 2 * MARGIN) / width, (room.height - 2 * MARGIN) / height));
  const fitted = { scale, x: centre.x - (width * scale) / 2, y: centre.y - (height * scale) / 2 };
  const view = chosen?.width === width && chosen.height === height ? chosen : fitted;
  return {
    view,
    centre,
    fit: () => choose(undefined),
    zoomTo(wanted, about = centre) {
      const scale = Math.max(MIN_SCALE, Math.min(MAX_SCALE, wanted));
      const place = (axis: keyof Point): number =>
        Math.round(about[axis] - ((about[axis] - view[axis]) * scale) / view.scale);
      choose({ width, height, scale, x: place('x'), y: place('y') });
    },
    pan: (right, down) => choose({ width, height, scale: view.scale, x: view.x + right, y: view.y + down }),
  };
}
