// Frames are summed as they come, with a pause after each in which a cancel gets through.
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../winbio/errors.ts';
import { type NamedFrame, Stack } from './stack.ts';

export type Frames = Iterable<NamedFrame> | AsyncIterable<NamedFrame>;

const MOST_POSES = 8;

export async function stackOf(frames: Frames, signal?: AbortSignal): Promise<Stack> {
  let stack: Stack | undefined;
  for await (const frame of frames) {
    if (stack) stack.add(frame);
    else stack = new Stack(frame);
    await setImmediate();
    signal?.throwIfAborted();
  }
  if (stack) return stack;
  throw new InputError('There are no frames to measure.');
}

/** A ruling is turned between its pictures, so each scene gets a stack of its own. */
export async function posesOf(frames: Frames, tell: (notice: string) => void, signal?: AbortSignal): Promise<Stack[]> {
  const poses: Stack[] = [];
  for await (const frame of frames) {
    const pose = poses.find((stack) => stack.isLike(frame));
    if (pose) pose.add(frame);
    else if (poses.length < MOST_POSES) poses.push(new Stack(frame));
    else
      tell(`The frames show the ruling in more than ${MOST_POSES} places. Only the first ${MOST_POSES} are looked at.`);
    await setImmediate();
    signal?.throwIfAborted();
  }
  return poses;
}
