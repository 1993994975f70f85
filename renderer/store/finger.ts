import { create } from 'zustand';
import type { Pose } from '../../native-bridge/virtual/touch.ts';
import { bench } from '../connection.ts';

export const CENTRED: Pose = { x: 0, y: 0, angle: 0, pressure: 0.5 };

/** The synthetic finger over the virtual sensor. With `varied`, no two touches land in quite the same place. */
export const useFinger = create<Pose & { finger: number; varied: boolean }>(() => ({
  ...CENTRED,
  finger: 1,
  varied: true,
}));

const VARIED_PIXELS = 22;
const VARIED_DEGREES = 8;

/** The touch goes to the pending capture, or else to the next. */
export function pressFinger(): Promise<void> {
  const { varied, x, y, angle, ...rest } = useFinger.getState();
  const near = (value: number, reach: number): number => value + (varied ? reach * (2 * Math.random() - 1) : 0);
  return bench.pressFinger({
    ...rest,
    x: near(x, VARIED_PIXELS),
    y: near(y, VARIED_PIXELS),
    angle: near(angle, VARIED_DEGREES),
  });
}
