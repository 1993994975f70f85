import { encode } from 'cborg';
import { InputError } from '../../winbio/errors.ts';
import { RejectDetail } from '../../winbio/reject-detail.ts';
import type { SensorHandle } from '../../winbio/wbdi.ts';
import type { Scan } from '../wbdi/device.ts';
import { CHIP_FLAWS, type ChipFlaw } from './chip-flaws.ts';
import { TARGET_USAGE, type Target, withTargetOption } from './target.ts';
import type { Pose, Size } from './touch.ts';

/** The reject details by the names that a user gives them, such as `too-left`. */
export const REJECTIONS: Record<string, number | undefined> = Object.fromEntries(
  Object.entries(RejectDetail).map(([name, detail]) => [name.toLowerCase().replace('_', '-'), detail]),
);

type Kebab<Name> = Name extends `${infer A}_${infer B}` ? Lowercase<`${A}-${B}`> : never;

/** It lasts until it is changed, except that a calibration ends `uncalibrated`. */
export type Misbehaviour =
  'none' | 'busy' | 'uncalibrated' | 'short-reply' | 'unplugged' | Kebab<keyof typeof RejectDetail>;

export const MISBEHAVIOURS = [
  'none',
  'busy',
  'uncalibrated',
  'short-reply',
  'unplugged',
  ...Object.keys(REJECTIONS),
] as Misbehaviour[];

export interface VirtualOptions {
  /** Which synthetic finger touches. */
  finger?: number;
  /** Makes the series of touches repeatable. */
  seed?: number;
  size?: Size;
  misbehave?: Misbehaviour;
  /** A capture waits for a `touch` command. Otherwise the finger touches at once. */
  manual?: boolean;
  /** A test target lies on the sensor in place of a finger. */
  target?: Target;
  /** It is a secure match-on-chip sensor. */
  chip?: { flaw?: ChipFlaw };
}

/** What is left out of the pose is chosen at random. */
export type VirtualTouch = Partial<Pose> & { finger?: number };

export interface VirtualCommand {
  touch?: VirtualTouch;
  misbehave?: Misbehaviour;
  /** A finger that stays on the sensor: every scan gives exactly this, until `null` lifts it. */
  rest?: Scan | null;
  /** Milliseconds until `rest` takes effect. The command itself returns at once. */
  delay?: number;
}

/** Far above the codes that vendors use, so an adapter never sends it by chance. */
export const IOCTL_VIRTUAL = 0x443ffc;

export function commandVirtualSensor(handle: SensorHandle, command: VirtualCommand): void {
  handle.start({ code: IOCTL_VIRTUAL, input: encode(command), outputSize: 0 }).wait();
}

/** Reads what follows `virtual:`, such as `7,seed=1,size=160x160,misbehave=busy,manual`. */
export function parseVirtualOptions(text: string): VirtualOptions {
  const options: VirtualOptions = {};
  for (const item of text.split(',').filter(Boolean)) {
    const [width, height] = /^size=(\d+)x(\d+)$/.exec(item)?.slice(1).map(Number) ?? [];
    const misbehave = MISBEHAVIOURS.find((name) => item === `misbehave=${name}`);
    const flaw = CHIP_FLAWS.find((name) => item === `chip=${name}`);
    const target = withTargetOption(options.target, item);
    if (/^\d{1,9}$/.test(item)) options.finger = Number(item);
    else if (/^seed=\d{1,9}$/.test(item)) options.seed = Number(item.slice('seed='.length));
    else if ([width, height].every((side) => side >= 16 && side <= 1000)) options.size = { width, height };
    else if (misbehave) options.misbehave = misbehave;
    else if (item === 'manual') options.manual = true;
    else if (item === 'chip' || flaw) options.chip = { flaw };
    else if (target) options.target = target;
    else {
      throw new InputError(
        `The virtual sensor has no option "${item}". It takes a finger's number, seed=N, size=WxH (16 to 1000 pixels a side), manual, chip or chip= with one of ${CHIP_FLAWS.join(', ')}, and misbehave= with one of ${MISBEHAVIOURS.join(', ')}. ${TARGET_USAGE}`,
      );
    }
  }
  if (options.target && options.finger !== undefined)
    throw new InputError('The virtual sensor shows either a finger or a target, not both.');
  if (options.target && options.chip) throw new InputError('A chip gives no picture, so it has no use for a target.');
  return options;
}
