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
export const choosePath = (request: PathRequest): Promise<string | undefined> =>
  window.ridgebench ? bench.choosePath(request) : ask('path', request);
