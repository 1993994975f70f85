import { Crosshair, Pointer } from 'lucide-react';
import { type KeyboardEvent, type PointerEvent, type ReactElement, useRef } from 'react';
import type { Pose } from '../../native-bridge/virtual/touch.ts';
import { bench } from '../connection.ts';
import { CENTRED, useFinger } from '../store/finger.ts';
import { useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox, Segmented, Slider } from '../ui/fields.tsx';
import { useAnswer } from '../ui/use-answer.ts';
import { Picture, paletteOf } from './picture.tsx';

const FINGERS = ['1', '2', '3', '4', '5', '6', '7', '8'];
/** The pad reaches this far from the sensor's centre, in the sensor's pixels. */
const REACH = 280;
const KEY_PIXELS = 15;
const KEY_DEGREES = 5;
/** A pointer that moved less than this has clicked. */
const CLICK_PIXELS = 4;
const INK = paletteOf((value) => [92, 50, 30, (225 - value) * 1.2]);

const within = (value: number, limit: number): number => Math.round(Math.max(-limit, Math.min(limit, value)));

function move({ x = 0, y = 0, angle = 0 }: Partial<Pose>, from: Pose = useFinger.getState()): void {
  useFinger.setState({
    x: within(from.x + x, REACH),
    y: within(from.y + y, REACH),
    angle: within(from.angle + angle, 180),
  });
}

const KEYS: Record<string, Partial<Pose> | undefined> = {
  ArrowLeft: { x: -KEY_PIXELS },
  ArrowRight: { x: KEY_PIXELS },
  ArrowUp: { y: -KEY_PIXELS },
  ArrowDown: { y: KEY_PIXELS },
  '[': { angle: -KEY_DEGREES },
  ']': { angle: KEY_DEGREES },
};

interface FingerPadProps {
  /** Calls `pressFinger`, and starts a capture unless one is waiting. */
  onPress(): void;
  disabled?: boolean;
}

/** A synthetic finger to pick, drag, turn and press over the virtual sensor. */
export function FingerPad({ onPress, disabled }: FingerPadProps): ReactElement {
  const { finger, varied, x, y, angle, pressure } = useFinger();
  const size = useUnit(({ virtual }) => virtual?.size);
  const isWaiting = useUnit(({ phase }) => phase === 'waiting');
  const picture = useAnswer(() => bench.fingerPicture(finger), [finger]).value;
  const drag = useRef<{ x: number; y: number; from: Pose; moved: boolean }>(undefined);
  const press = (): void => void (disabled || onPress());
  const share = (pixels: number): string => `${(50 * pixels) / REACH}%`;

  function onPointerMove({ clientX, clientY, currentTarget }: PointerEvent): void {
    if (!drag.current) return;
    const [right, down] = [clientX - drag.current.x, clientY - drag.current.y];
    drag.current.moved ||= Math.hypot(right, down) > CLICK_PIXELS;
    const scale = (2 * REACH) / currentTarget.clientWidth;
    if (drag.current.moved) move({ x: right * scale, y: down * scale }, drag.current.from);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = KEYS[event.key];
    if (step) move(step);
    else if (event.key === ' ' || event.key === 'Enter') press();
    else return;
    event.preventDefault();
  }

  return (
    <div className="finger-pad">
      <Segmented
        label="Synthetic finger"
        options={FINGERS}
        value={String(finger)}
        onChange={(number) => useFinger.setState({ finger: Number(number) })}
      />
      <div
        className="pad"
        role="application"
        aria-label="Finger over the sensor. The arrows move it, the square brackets turn it, and Space presses it."
        title="Keys: arrows, [ ] and Space"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes keys
        tabIndex={0}
        onKeyDown={onKeyDown}
        onWheel={({ deltaY }) => move({ angle: Math.sign(deltaY) * KEY_DEGREES })}
        onPointerDown={({ button, clientX, clientY, currentTarget, pointerId }) => {
          if (button !== 0) return;
          currentTarget.setPointerCapture(pointerId);
          drag.current = { x: clientX, y: clientY, from: useFinger.getState(), moved: false };
        }}
        onPointerMove={onPointerMove}
        onPointerUp={() => drag.current?.moved === false && press()}
        onLostPointerCapture={() => {
          drag.current = undefined;
        }}
      >
        {picture && (
          <div
            className="pad-finger"
            style={{
              left: share(REACH + x),
              top: share(REACH + y),
              width: share(picture.width),
              height: share(picture.height),
              rotate: `${angle}deg`,
            }}
          >
            <Picture image={picture} palette={INK} style={{ opacity: 0.35 + pressure }} />
          </div>
        )}
        {size && (
          <div
            className="pad-sensor"
            data-waiting={isWaiting}
            style={{ width: share(size.width), height: share(size.height) }}
          />
        )}
      </div>
      <small>Drag to move, scroll to turn.</small>
      <div className="row">
        <Button variant="primary" icon={Pointer} disabled={disabled} onClick={onPress}>
          Press finger
        </Button>
        <Button icon={Crosshair} label="Centre the finger" onClick={() => useFinger.setState(CENTRED)} />
      </div>
      <Slider
        label="Angle"
        min={-180}
        max={180}
        value={angle}
        text={`${angle}°`}
        onChange={(angle) => useFinger.setState({ angle })}
      />
      <Slider
        label="Pressure"
        min={0}
        max={1}
        step={0.05}
        value={pressure}
        text={`${Math.round(pressure * 100)}%`}
        onChange={(pressure) => useFinger.setState({ pressure })}
      />
      <Checkbox label="Vary each touch a little" value={varied} onChange={(varied) => useFinger.setState({ varied })} />
    </div>
  );
}
