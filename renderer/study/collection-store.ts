import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { CollectionState, Slot } from '../../study/collection.ts';
import { bench } from '../connection.ts';
import { choosePath, confirm } from '../store/dialogs.ts';
import { reporting, tell } from '../store/messages.ts';
import { counted, spelledOut } from '../ui/words.ts';

/** A subject, and an index into their slots. */
export interface Place {
  subject: string;
  index: number;
}

interface Collecting {
  /** The folder that is open, or opens with the screen. */
  folder?: string;
  /** The last one that was closed, which can be resumed. */
  closed?: string;
  /** Goes on to the finger's next touch without a key. */
  isContinuous: boolean;
  state?: CollectionState;
  /** Where the next touch goes. */
  cursor?: Place;
  /** The print in the viewer: the one just taken, or the one under the cursor. */
  shown?: Place;
  isCapturing?: boolean;
  advice?: string;
}

export const useCollection = create(
  persist<Collecting, [], [], Collecting>(() => ({ isContinuous: false }), {
    name: 'collection',
    version: 1,
    partialize: ({ folder, closed, isContinuous }) => ({ folder, closed, isContinuous }),
  }),
);

const { getState, setState } = useCollection;

export const slotAt = ({ fingers, touches }: CollectionState, { subject, index }: Place): Slot => ({
  subject,
  finger: fingers[Math.floor(index / touches)],
  touch: (index % touches) + 1,
});

export const slotName = ({ subject, finger, touch }: Slot): string =>
  `${subject}, ${spelledOut(finger).toLowerCase()}, touch ${touch}`;

export function moveTo(cursor: Place): void {
  const { state, isCapturing } = getState();
  const isTaken = state?.taken[cursor.subject][cursor.index];
  if (isTaken !== undefined && !isCapturing)
    setState({ cursor, shown: isTaken ? cursor : undefined, advice: undefined });
}

export const selectSubject = (subject: string): void =>
  moveTo({ subject, index: Math.max(0, getState().state?.taken[subject].indexOf(false) ?? 0) });

/** Goes to the newest subject who is not done. */
function resume(state: CollectionState): void {
  setState({ state, folder: state.folder, cursor: undefined, shown: undefined, advice: undefined });
  const subject = state.subjects.findLast((subject) => state.taken[subject].includes(false)) ?? state.subjects.at(-1);
  if (subject) selectSubject(subject);
}

export const createCollection = (plan: Parameters<typeof bench.createCollection>[0]): Promise<unknown> =>
  reporting(bench.createCollection(plan).then(resume));

export const closeCollection = (): void =>
  void setState({
    closed: getState().folder,
    folder: undefined,
    state: undefined,
    cursor: undefined,
    shown: undefined,
  });

export const openCollection = (folder: string): Promise<void> => bench.openCollection(folder).then(resume);

export async function chooseCollection(): Promise<void> {
  const folder = await reporting(choosePath({ kind: 'folder', title: 'Open a collection' }));
  if (folder) await reporting(openCollection(folder));
}

export async function addSubject(): Promise<void> {
  const { folder, isCapturing } = getState();
  if (folder && !isCapturing) await reporting(bench.addSubject(folder).then(resume));
}

export async function eraseSubject(subject: string): Promise<void> {
  const { folder } = getState();
  const text =
    'Every print of this subject is deleted from the collection, and every copy of one from the capture history. This cannot be undone. Reports and scores that you have saved are not changed.';
  if (!folder || !(await confirm({ title: `Erase ${subject}?`, text, action: 'Erase' }))) return;
  const erased = await reporting(bench.eraseSubject({ folder, subject }));
  if (!erased) return;
  resume(erased.state);
  tell('good', `Erased ${subject}: ${counted(erased.files, 'file')} and ${counted(erased.captures, 'capture')}.`);
}

async function collect(place: Place | undefined): Promise<void> {
  const { state: before, isCapturing } = getState();
  if (!before || !place || isCapturing) return;
  setState({ isCapturing: true, cursor: place, advice: undefined });
  const touch = await reporting(bench.collectTouch({ folder: before.folder, slot: slotAt(before, place) }));
  setState({ isCapturing: false, advice: touch?.advice });
  if (!touch?.isStored) return;
  const { state, advice } = touch;
  const taken = state.taken[place.subject];
  const index = [taken.indexOf(false, place.index), taken.indexOf(false), place.index].find((index) => index >= 0) ?? 0;
  const cursor = { ...place, index };
  setState({ state, cursor, shown: { ...place } });
  // The operator has something to say at a change of finger, and after a poor touch.
  const isSameFinger = slotAt(state, cursor).finger === slotAt(state, place).finger;
  if (getState().isContinuous && !taken[index] && isSameFinger && !advice) await capture();
}

/** Fills the slot under the cursor. Only a retake replaces a print. */
export async function capture(): Promise<void> {
  const { state, cursor } = getState();
  if (cursor && !state?.taken[cursor.subject][cursor.index]) await collect(cursor);
}

export const retake = (): Promise<void> => collect(getState().shown);
