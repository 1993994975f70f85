import { type BirpcReturn, createBirpc } from 'birpc';
import { InputError, type PackedError, packError, unpackError } from '../winbio/errors.ts';

export interface Channel {
  send(message: unknown): void;
  onMessage(listener: (message: unknown) => void): void;
}

export type Rpc<Remote extends object, Local extends object = object> = BirpcReturn<Remote, Local>;

/** A birpc request has a method and arguments, and a response has a result or an error. */
interface Message {
  t: 'q' | 's';
  m?: string;
  a?: unknown[];
  e?: PackedError;
}

function isMessage(value: unknown): value is Message {
  const { t, m, a, i } = Object(value);
  return (
    (i === undefined || typeof i === 'string') &&
    (t === 's' || (t === 'q' && typeof m === 'string' && Array.isArray(a)))
  );
}

/** Calls in both directions over a channel. An error arrives as the InputError or Fault that it was, without its stack. */
export function connectRpc<Remote extends object, Local extends object = object>(
  channel: Channel,
  local: Local,
): Rpc<Remote, Local> {
  const functions = new Map(Object.entries(local));
  const refuse = (name: string) => (): never => {
    throw new InputError(`There is no function "${name}".`);
  };
  return createBirpc<Remote, Local>(local, {
    post: (message) => channel.send(message),
    on: (listener) => channel.onMessage((message) => isMessage(message) && listener(message)),
    // Only what `local` itself offers, and nothing that it inherits.
    resolver: (name) => functions.get(name) ?? refuse(name),
    serialize: (message: Message) => (message.e ? { ...message, e: packError(message.e) } : message),
    deserialize: (message: Message) => (message.e ? { ...message, e: unpackError(message.e) } : message),
    // A capture waits for a finger for as long as it takes.
    timeout: -1,
  });
}
