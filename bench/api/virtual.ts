import { z } from 'zod';
import { FINGER_HEIGHT, FINGER_WIDTH, growFinger } from '../../native-bridge/virtual/finger.ts';
import { MISBEHAVIOURS } from '../../native-bridge/virtual/options.ts';
import { touch } from '../../native-bridge/virtual/touch.ts';
import type { Context } from './context.ts';
import { method, nothing } from './method.ts';

const finger = z.int().min(0).max(999_999_999);
const offset = z.number().min(-2000).max(2000);
const pose = z.object({ finger, x: offset, y: offset, angle: z.number(), pressure: z.number().min(0).max(1) });

export function virtualApi({ station }: Context) {
  return {
    /** The whole of a synthetic finger, upright. */
    fingerPicture: method(finger, (number) => {
      const size = { width: FINGER_WIDTH, height: FINGER_HEIGHT };
      return touch(growFinger(number), { seed: 0, x: 0, y: 0, angle: 0, pressure: 0.58, size });
    }),
    /** The touch is for the pending capture, or else for the next. */
    pressFinger: method(pose.partial(), (touch) => station.unit.commandVirtualSensor({ touch })),
    misbehaviours: method(nothing, () => MISBEHAVIOURS),
    misbehave: method(z.enum(MISBEHAVIOURS), async (misbehaviour) => {
      await station.unit.commandVirtualSensor({ misbehave: misbehaviour });
      const { virtual } = station.state;
      station.update({ virtual: virtual && { ...virtual, misbehaviour } });
    }),
  };
}
