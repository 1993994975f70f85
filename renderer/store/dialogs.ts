import { create } from 'zustand';
import type { PathRequest } from '../../bench/api/host.ts';
import { bench } from '../connection.ts';

export interface Confirmation {
  title: string;
  text: string;
  /** The verb on the button. */
  action: string;
  /** A sentence that must be ticked first, for what cannot be undone. */
  acknowledge?: string;
}

type Asked<Request, Answer> = Request & { answer(value?: Answer): void };

interface Dialogs {
  confirmation?: Asked<Confirmation, boolean>;
  path?: Asked<PathRequest, string>;
}

export const useDialogs = create<Dialogs>(() => ({}));

function ask<Answer>(dialog: keyof Dialogs, request: object): Promise<Answer | undefined> {
  useDialogs.getState()[dialog]?.answer();
  return new Promise((resolve) => {
    const answer = (value?: Answer): void => {
      useDialogs.setState({ [dialog]: undefined });
      resolve(value);
    };
    useDialogs.setState({ [dialog]: { ...request, answer } });
  });
}

export const confirm = async (request: Confirmation): Promise<boolean> => Boolean(await ask('confirmation', request));

/** A path on the bench's machine. For `save`, the user has agreed to replace what is there. */
export async function choosePath(request: PathRequest): Promise<string | undefined> {
  if (window.ridgebench) return bench.choosePath(request);
  const chosen = await ask<string>('path', { ...request, defaultPath: await bench.startingPath(request) });
  if (chosen) await bench.rememberFolder({ ...request, chosen });
  return chosen;
}
