// biome-ignore-all lint/a11y/noInteractiveElementToNoninteractiveRole: the canvas takes keys of its own, as an application does
import { Maximize2, ZoomIn, ZoomOut } from 'lucide-react';
import {
  type KeyboardEvent,
  type MouseEvent,
  type PointerEvent,
  type ReactElement,
  type RefObject,
  useEffect,
  useMemo,
  useRef,
  useState,
  type WheelEvent,
} from 'react';
import { LAYERS } from '../../unit/trace/layers.ts';
import { type Span, type Timeline, TOUCH_CAVEAT } from '../../unit/trace/timeline.ts';
import { useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { Panel } from '../ui/layout.tsx';
import { took } from './call.tsx';
import {
  focusOn,
  HEAD_ROWS,
  lanesOf,
  overlaps,
  panned,
  type Range,
  rowCount,
  type Stretch,
  spanAt,
  wholeOf,
  withMargin,
  zoomed,
} from './lanes.ts';
import { lengthOf, paint, type Scene } from './paint.ts';
import { isPending } from './store.ts';

const ROW_REM = 1.55;
const STEP = 1.6;
/** In pixels: how near a call a click must be, and how far a drag must go. */
const REACH = 4;
const HELP =
  'The wheel or + and - zoom, dragging or the arrows pan, Shift and dragging measure, and a double click fits a call.';

interface TimelineProps {
  /** At least one. */
  timelines: Stretch[];
  selected?: number;
  onSelect(id: number): void;
}

function locate(timelines: Timeline[], id: number | undefined): [Timeline, Span] | [] {
  const timeline = id === undefined ? undefined : timelines.findLast(({ firstId }) => firstId <= id);
  const span = timeline?.spans.find(({ entry }) => entry.id === id);
  return timeline && span ? [timeline, span] : [];
}

/** Paints it again when the scene, its size or the theme changes. */
function usePainting(scene: Scene): RefObject<HTMLCanvasElement | null> {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const element = canvas.current as HTMLCanvasElement;
    const repaint = (): void => paint(element, scene);
    const theme = matchMedia('(prefers-color-scheme: dark)');
    // It also reports once at the start.
    const resizing = new ResizeObserver(repaint);
    resizing.observe(element);
    theme.addEventListener('change', repaint);
    return () => {
      resizing.disconnect();
      theme.removeEventListener('change', repaint);
    };
  }, [scene]);
  return canvas;
}

/** A lane for each layer. Until the user moves it, it shows the selected call's operation, or else the latest touch. */
export function TraceTimeline({ timelines, selected, onSelect }: TimelineProps): ReactElement {
  const lanes = useMemo(() => lanesOf(timelines), [timelines]);
  const [around, span] = useMemo(() => locate(timelines, selected), [timelines, selected]);
  const focus = around ?? timelines.findLast(({ touches }) => touches.length) ?? (timelines.at(-1) as Timeline);
  const [moved, setMoved] = useState<Range>();
  const [measured, setMeasured] = useState<Range>();
  const [hovered, setHovered] = useState<Span>();
  const view = useMemo(() => {
    const usual = focusOn(focus);
    return moved ?? (span && !overlaps(span, usual) ? withMargin(focus) : usual);
  }, [moved, focus, span]);
  const [followed, setFollowed] = useState(selected);
  if (followed !== selected) {
    setFollowed(selected);
    if (span && !overlaps(span, view)) setMoved(undefined);
  }

  const phase = useUnit(({ phase }) => phase);
  const canvas = usePainting(
    useMemo(
      () => ({ timelines, lanes, view, origin: focus.start, selected: span, measured, isPending, phase }),
      [timelines, lanes, view, focus, span, measured, phase],
    ),
  );
  const rows = rowCount(lanes);
  const drag = useRef<{ x: number; time: number; view: Range; isDrag?: boolean }>(undefined);
  const zoom = (factor: number, anchor?: number): void => setMoved(zoomed(view, factor, wholeOf(timelines), anchor));
  const showAll = (): void => setMoved(wholeOf(timelines));

  function pointOf({ currentTarget, clientX, clientY }: MouseEvent): {
    part: number;
    time: number;
    span(): Span | undefined;
  } {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    const [part, length] = [(clientX - left) / width, view.end - view.start];
    const [time, row] = [view.start + part * length, Math.floor(((clientY - top) / height) * rows)];
    return { part, time, span: () => spanAt(timelines, lanes, row, time, (REACH / width) * length) };
  }

  function onPointerDown(event: PointerEvent): void {
    if (event.button) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    drag.current = { x: event.clientX, time: pointOf(event).time, view };
  }

  function onPointerMove(event: PointerEvent): void {
    const [from, point] = [drag.current, pointOf(event)];
    if (from) from.isDrag ||= Math.abs(event.clientX - from.x) > REACH;
    else setHovered(point.span());
    if (!from?.isDrag) return;
    if (event.shiftKey) setMeasured({ start: Math.min(from.time, point.time), end: Math.max(from.time, point.time) });
    else setMoved(panned(from.view, (from.x - event.clientX) / event.currentTarget.clientWidth));
  }

  function onPointerUp(event: PointerEvent): void {
    const isClick = drag.current && !drag.current.isDrag;
    drag.current = undefined;
    if (!isClick) return;
    setMeasured(undefined);
    const clicked = pointOf(event).span();
    if (!clicked) return;
    setMoved(view);
    onSelect(clicked.entry.id);
  }

  function onDoubleClick(event: MouseEvent): void {
    const clicked = pointOf(event).span();
    if (clicked) setMoved(withMargin(clicked));
  }

  function onWheel(event: WheelEvent): void {
    const { deltaX, deltaY, currentTarget } = event;
    if (Math.abs(deltaX) > Math.abs(deltaY)) setMoved(panned(view, deltaX / currentTarget.clientWidth));
    else zoom(STEP ** (-deltaY / 120), pointOf(event).part);
  }

  const keys: Record<string, (() => void) | undefined> = {
    '+': () => zoom(STEP),
    '=': () => zoom(STEP),
    '-': () => zoom(1 / STEP),
    ArrowLeft: () => setMoved(panned(view, -0.2)),
    ArrowRight: () => setMoved(panned(view, 0.2)),
    0: showAll,
    1: () => setMoved(span ? withMargin(span) : undefined),
  };
  const onKeyDown = ({ key, ctrlKey, metaKey, altKey }: KeyboardEvent): void =>
    ctrlKey || metaKey || altKey ? undefined : keys[key]?.();

  const touch = focus.touches.find(({ end }) => span && end >= span.start) ?? focus.touches.at(-1);
  const actions = (
    <>
      <span className="timeline-reading truncate" title={measured ? undefined : TOUCH_CAVEAT}>
        {measured ? `Measured: ${lengthOf(measured)}` : touch && `Touch to answer: ${lengthOf(touch)}`}
        {!measured && touch && <span className="muted"> plus the sensor’s scan</span>}
      </span>
      <Button variant="quiet" icon={ZoomOut} label="Zoom out" onClick={() => zoom(1 / STEP)} />
      <Button variant="quiet" icon={ZoomIn} label="Zoom in" onClick={() => zoom(STEP)} />
      <Button variant="quiet" icon={Maximize2} label="Show the whole trace" onClick={showAll} />
    </>
  );
  return (
    <Panel title="Timeline" actions={actions} flush>
      <div className="timeline" style={{ gridTemplateRows: `repeat(${rows}, ${ROW_REM}rem)` }}>
        <span style={{ gridRow: HEAD_ROWS }}>Touch to answer</span>
        {lanes.map(({ layer, top }) => (
          <span key={layer} style={{ gridRow: top + 1 }}>
            {LAYERS[layer]}
          </span>
        ))}
        <canvas
          ref={canvas}
          role="application"
          tabIndex={0}
          aria-label={`Calls over ${lengthOf(view)}`}
          aria-description={HELP}
          title={
            hovered ? [hovered.entry.name, hovered.entry.result, took(hovered.entry)].filter(Boolean).join('\n') : HELP
          }
          {...{ onPointerDown, onPointerMove, onPointerUp, onDoubleClick, onWheel, onKeyDown }}
          onPointerCancel={onPointerUp}
        />
      </div>
    </Panel>
  );
}
