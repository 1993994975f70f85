import { create } from 'zustand';
import { messageOf } from '../../winbio/errors.ts';
import { onBenchEvent } from '../connection.ts';
import type { Tone } from '../ui/status.tsx';

interface Message {
  tone: Tone;
  text: string;
}

const SHOWN = 3;
const SUCCESS_MS = 6000;

export const useMessages = create<{ messages: Message[] }>(() => ({ messages: [] }));

export const dismiss = (message: Message): void =>
  useMessages.setState(({ messages }) => ({ messages: messages.filter((other) => other !== message) }));

/** Good news goes by itself. Anything else stays until it is dismissed. */
export function tell(tone: Tone, text: string): void {
  const message = { tone, text };
  useMessages.setState(({ messages }) => ({
    messages: [...messages.filter((other) => other.text !== text), message].slice(-SHOWN),
  }));
  if (tone === 'good') setTimeout(() => dismiss(message), SUCCESS_MS);
}

/** For work that the user started: a failure becomes a message, and the result is then `undefined`. */
export const reporting = <T>(work: Promise<T>): Promise<T | undefined> =>
  work.catch((error) => void tell('bad', messageOf(error)));

onBenchEvent('notice', (text) => tell('warn', text));
