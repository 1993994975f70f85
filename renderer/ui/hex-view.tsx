import { type ReactElement, useEffect, useRef } from 'react';
import { toHex } from '../../winbio/bytes.ts';
import { useVisibleRows } from './rows.ts';

const WIDTH = 16;
const ROW_REM = 1.55;
/** A browser cannot scroll through more rows than this. */
const MAX_ROWS = 2 ** 19;

interface HexViewProps {
  bytes: Uint8Array;
  /** The stretch to mark and bring into view. */
  marked?: { offset: number; size: number };
  onPick?(offset: number): void;
}

const printable = (byte: number): string => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·');

/** Bytes in hexadecimal and as text. It fills its parent. */
export function HexView({ bytes, marked, onPick }: HexViewProps): ReactElement {
  const scroller = useRef<HTMLDivElement>(null);
  const markedRow = Math.floor((marked?.offset ?? 0) / WIDTH);
  // Of a huge file, the part that holds the mark.
  const first = markedRow - (markedRow % MAX_ROWS);
  const count = Math.ceil(bytes.length / WIDTH) - first;
  const rows = useVisibleRows(scroller, Math.max(0, Math.min(count, MAX_ROWS)), ROW_REM);
  useEffect(() => rows.scrollToIndex(markedRow - first), [rows, markedRow, first]);
  const isMarked = (offset: number): boolean | undefined =>
    (marked && offset >= marked.offset && offset < marked.offset + marked.size) || undefined;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <section ref={scroller} className="hex mono" aria-label="Bytes" tabIndex={0}>
      <div style={{ height: rows.getTotalSize() }}>
        {rows.getVirtualItems().map(({ index, start }) => {
          const offset = (first + index) * WIDTH;
          const line = [...bytes.subarray(offset, offset + WIDTH)];
          return (
            <div key={index} className="hex-row" style={{ top: start }}>
              <span className="muted">{offset.toString(16).padStart(6, '0')}</span>
              <span className="hex-bytes">
                {line.map((byte, column) => (
                  <span
                    key={column}
                    data-marked={isMarked(offset + column)}
                    onPointerUp={() => onPick?.(offset + column)}
                  >
                    {`${toHex(Uint8Array.of(byte))} `}
                  </span>
                ))}
              </span>
              <span className="muted hex-text">{line.map(printable).join('')}</span>
            </div>
          );
        })}
      </div>
      {count > MAX_ROWS && <p className="muted">The file goes on. Select a later field to see its bytes.</p>}
    </section>
  );
}
