// biome-ignore-all lint/a11y/useSemanticElements: the rows of a <table> cannot be placed freely, as a virtual list needs
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus, and names its active row
// biome-ignore-all lint/a11y/useKeyWithClickEvents: the grid handles the keys for its rows
import {
  type KeyboardEvent,
  type ReactElement,
  type ReactNode,
  type UIEvent,
  useEffect,
  useId,
  useMemo,
  useRef,
} from 'react';
import { useVisibleRows } from './rows.ts';

export interface Column<Row> {
  title: string;
  /** A CSS grid track, such as `6rem` or `2fr`. */
  width: string;
  numeric?: boolean;
  cell(row: Row): ReactNode;
}

interface TableProps<Row, Key> {
  label: string;
  rows: readonly Row[];
  columns: readonly Column<Row>[];
  keyOf(row: Row): Key;
  /** The last of them has the cursor. */
  selected?: readonly Key[];
  onSelect?(keys: Key[]): void;
  /** Shift and Ctrl select several rows. */
  multiple?: boolean;
  /** Enter, or a double click. */
  onOpen?(row: Row): void;
  /** Any key that the table does not use, with the row under the cursor. */
  onKey?(key: string, row: Row): void;
  /** Keeps the last row in view, until the user scrolls away from it. */
  follow?: boolean;
  /** Makes it a tree. */
  nesting?(row: Row): { 'aria-level': number; 'aria-expanded'?: boolean };
}

const ROW_REM = 2;
const PAGE = 20;
const STEPS: Record<string, number | undefined> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -PAGE,
  PageDown: PAGE,
  Home: Number.NEGATIVE_INFINITY,
  End: Number.POSITIVE_INFINITY,
};

/** Draws only the rows in view, so it takes any number. It fills its parent's height. */
export function Table<Row, Key extends string | number>(props: TableProps<Row, Key>): ReactElement {
  const { rows, columns, keyOf, selected, onSelect, multiple, follow } = props;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const visible = useVisibleRows(scroller, rows.length, ROW_REM, 1);
  const chosen = useMemo(() => new Set(selected), [selected]);
  const indexOf = (key: Key | undefined): number =>
    key === undefined ? -1 : rows.findIndex((row) => keyOf(row) === key);
  const cursor = useMemo(() => indexOf(selected?.at(-1)), [rows, selected]);

  const cursorKey = selected?.at(-1);
  useEffect(() => {
    // A jump shows what is around its row, and a step scrolls no more than it must.
    const { startIndex = 0, endIndex = 0 } = visible.range ?? {};
    const isJump = cursor < startIndex - 1 || cursor > endIndex + 1;
    if (cursor >= 0) visible.scrollToIndex(cursor, { align: isJump ? 'center' : 'auto' });
  }, [cursorKey]);
  const height = visible.getTotalSize();
  const place = useRef({ top: 0, isFollowing: cursor < 0 });
  useEffect(() => {
    if (follow && place.current.isFollowing) scroller.current?.scrollTo({ top: height });
  }, [follow, rows, height, visible.scrollRect?.height]);

  /** Only scrolling up stops it following, because rows may arrive between a scroll and its event. */
  function onScroll({ currentTarget: { scrollTop: top, scrollHeight, clientHeight } }: UIEvent): void {
    const isAtEnd = scrollHeight - top - clientHeight < 4;
    place.current = { top, isFollowing: isAtEnd || (place.current.isFollowing && top >= place.current.top) };
  }

  function select(index: number, extend: boolean, toggle: boolean): void {
    const key = keyOf(rows[index]);
    const anchor = multiple && extend ? indexOf(selected?.[0]) : -1;
    if (anchor >= 0) {
      const range = rows.slice(Math.min(anchor, index), Math.max(anchor, index) + 1).map(keyOf);
      onSelect?.(index < anchor ? range.reverse() : range);
    } else if (multiple && toggle) {
      onSelect?.(chosen.has(key) ? [...chosen].filter((other) => other !== key) : [...chosen, key]);
    } else onSelect?.([key]);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (!onSelect || rows.length === 0) return;
    const step = STEPS[event.key];
    if (step) select(Math.max(0, Math.min(rows.length - 1, cursor + step)), event.shiftKey, false);
    else if (multiple && event.key === 'a' && (event.ctrlKey || event.metaKey)) onSelect(rows.map(keyOf).reverse());
    else if (cursor >= 0 && event.key === 'Enter') props.onOpen?.(rows[cursor]);
    else return void (cursor >= 0 && props.onKey?.(event.key, rows[cursor]));
    event.preventDefault();
  }

  const items = visible.getVirtualItems();
  const gridTemplateColumns = columns.map(({ width }) => `minmax(0, ${width})`).join(' ');
  const grid = {
    role: props.nesting ? 'treegrid' : 'grid',
    tabIndex: 0,
    'aria-label': props.label,
    'aria-rowcount': rows.length + 1,
    'aria-multiselectable': multiple,
    'aria-activedescendant': items.some(({ index }) => index === cursor) ? id + cursor : undefined,
    onKeyDown,
  };
  return (
    <div ref={scroller} className="table" onScroll={onScroll} {...grid}>
      <div role="rowgroup" style={{ height }}>
        <div role="row" aria-rowindex={1} className="table-head" style={{ gridTemplateColumns }}>
          {columns.map(({ title, numeric }) => (
            <div role="columnheader" key={title} data-numeric={numeric}>
              {title}
            </div>
          ))}
        </div>
        {items.map(({ index, start, size }) => (
          <div
            role="row"
            key={keyOf(rows[index])}
            id={id + index}
            aria-rowindex={index + 2}
            aria-selected={onSelect && chosen.has(keyOf(rows[index]))}
            className="table-row"
            style={{ gridTemplateColumns, top: start, height: size }}
            onClick={({ shiftKey, ctrlKey, metaKey }) => select(index, shiftKey, ctrlKey || metaKey)}
            onDoubleClick={() => props.onOpen?.(rows[index])}
            {...props.nesting?.(rows[index])}
          >
            {columns.map(({ title, numeric, cell }) => (
              <div role="gridcell" key={title} data-numeric={numeric}>
                {cell(rows[index])}
              </div>
            ))}
          </div>
        ))}
      </div>
    </div>
  );
}
