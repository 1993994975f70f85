import { create } from 'zustand';
import { messageOf } from '../../winbio/errors.ts';
import { onBenchEvent } from '../connection.ts';
import type { Tone } from '../ui/status.tsx';
import { forWindow } from '../ui/words.ts';
import { useNavigation } from './navigation.ts';

interface Message {
  tone: Tone;
  text: string;
}

const SHOWN = 3;
const LIFETIMES_MS: Partial<Record<Tone, number>> = { good: 6000, info: 6000, warn: 15_000 };

export const useMessages = create<{ messages: Message[] }>(() => ({ messages: [] }));

export const dismiss = (message: Message): void =>
  useMessages.setState(({ messages }) => ({ messages: messages.filter((other) => other !== message) }));

/** A failure stays until it is dismissed, or its screen is left. Anything else goes by itself. */
export function tell(tone: Tone, text: string): void {
  const message = { tone, text: forWindow(text) };
  useMessages.setState(({ messages }) => ({
    messages: [...messages.filter((other) => other.text !== message.text), message].slice(-SHOWN),
  }));
  if (LIFETIMES_MS[tone]) setTimeout(() => dismiss(message), LIFETIMES_MS[tone]);
}

/** For work that the user started: a failure becomes a message, and the result is then `undefined`. */
export const reporting = <T>(work: Promise<T>): Promise<T | undefined> =>
  work.catch((error) => void tell('bad', messageOf(error)));

// Not at once, since a message may say what to do on the next screen.
useNavigation.subscribe(({ screen }, before) => {
  if (screen === before.screen) return;
  for (const message of useMessages.getState().messages)
    if (!LIFETIMES_MS[message.tone]) setTimeout(() => dismiss(message), LIFETIMES_MS.info);
});

onBenchEvent('notice', (text) => tell('warn', text));
