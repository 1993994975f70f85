import { useVirtualizer, type Virtualizer } from '@tanstack/react-virtual';
import { type RefObject, useEffect, useSyncExternalStore } from 'react';

function onResize(changed: () => void): () => void {
  addEventListener('resize', changed);
  return () => removeEventListener('resize', changed);
}

/** It grows on a very large screen. */
const rootFontSize = (): number => Number.parseFloat(getComputedStyle(document.documentElement).fontSize);

/** Of many rows of one height, those that are in view. `headers` is how many fixed rows stand above them. */
export function useVisibleRows(
  scroller: RefObject<HTMLDivElement | null>,
  count: number,
  rem: number,
  headers = 0,
): Virtualizer<HTMLDivElement, Element> {
  const height = Math.round(useSyncExternalStore(onResize, rootFontSize) * rem);
  const rows = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => height,
    paddingStart: headers * height,
    scrollPaddingStart: headers * height,
    overscan: 10,
    useFlushSync: false,
  });
  useEffect(() => void (height && rows.measure()), [rows, height]);
  return rows;
}
