// Every operation of a unit, declared once. The handle, the script API and the window's API derive from this table.
import type { z } from 'zod';
import type { IoctlReply } from '../../winbio/wbdi.ts';
import type { Attempt } from './attempt.ts';
import type { UnitInfo } from './info.ts';

/** Passed in, so that only those who check an input pay for loading it. */
type Zod = typeof z;

export interface Declaration {
  /** Its name in the trace and in the window. */
  title: string;
  input?(z: Zod): z.ZodRawShape;
  /** It takes a finger, and the touch is kept in the history under this purpose. */
  touch?: 'capture' | 'enroll' | 'identify' | 'verify';
  changesTemplates?: boolean;
}

/** Room for a 1000 dpi slap. */
const MAX_OUTPUT_BYTES = 16 * 2 ** 20;

const bytes = (z: Zod) => z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'Expected bytes');
const finger = (z: Zod) => z.union([z.string(), z.number()]);
const who = (z: Zod) => ({ identity: z.string(), finger: finger(z).optional() });
const hello = (z: Zod) => z.boolean().optional();
const enrollee = (z: Zod) => ({ ...who(z), hello: hello(z) });
const challenge = (z: Zod) => z.object({ key: bytes(z), nonce: bytes(z) }).partial();

export const OPERATIONS = {
  /** A raw sample. The engine does not see it, so only the sensor can reject it. `keep: false` spares the history. */
  capture: { title: 'Capture', input: (z: Zod) => ({ keep: z.boolean().optional() }), touch: 'capture' },
  /** A whole enrollment, made of the next four. The payload is stored with the template, and comes back with each match. */
  enroll: {
    title: 'Enroll',
    input: (z: Zod) => ({ ...enrollee(z), payload: bytes(z).optional() }),
    changesTemplates: true,
  },
  /** With `hello` it is the Windows Hello wizard, and a finger that is left out is the first free one from 0xF5. */
  beginEnrollment: { title: 'Enroll: begin', input: enrollee },
  /**
   * The result is `WINBIO_I_MORE_DATA` until the template is complete, and then `S_OK`. The wizard first identifies:
   * `WINBIO_E_DUPLICATE_TEMPLATE` while the finger is known, and `WINBIO_E_UNKNOWN_ID` once, when the enrollment begins.
   */
  enrollSample: { title: 'Enroll: sample', touch: 'enroll' },
  commitEnrollment: {
    title: 'Enroll: commit',
    input: (z: Zod) => ({ payload: bytes(z).optional() }),
    changesTemplates: true,
  },
  discardEnrollment: { title: 'Enroll: discard' },
  /** With `secure`, the bench plays the TPM and checks the engine's authorization. With `hello` it is a whole unlock. */
  identify: {
    title: 'Identify',
    input: (z: Zod) => ({ secure: challenge(z).optional(), hello: hello(z) }),
    touch: 'identify',
  },
  /** Without a finger, any of the identity's fingers matches. */
  verify: { title: 'Verify', input: who, touch: 'verify' },
  templates: { title: 'List templates' },
  /** Without a finger, all of the identity's templates go. */
  deleteTemplates: { title: 'Delete', input: who, changesTemplates: true },
  /** Erases every template of this engine. On a chip that includes the fingers that its owner signs in with. */
  eraseDatabase: { title: 'Erase', input: (z: Zod) => ({ confirmed: z.literal(true) }), changesTemplates: true },
  /** A new secure connection, with a verdict for each step. Any operation that needs one makes its own. */
  connect: { title: 'Connect' },
  /** Sends a request straight to the device, past the sensor adapter. */
  sendIoctl: {
    title: 'Console',
    input: (z: Zod) => ({ code: z.uint32(), input: bytes(z), outputSize: z.int().min(0).max(MAX_OUTPUT_BYTES) }),
  },
} as const satisfies Record<string, Declaration>;

export type OperationName = keyof typeof OPERATIONS;

export type Input<Name extends OperationName> = (typeof OPERATIONS)[Name] extends {
  input(z: Zod): infer Shape extends z.ZodRawShape;
}
  ? z.output<z.ZodObject<Shape>>
  : unknown;

export type Result<Name extends OperationName> = Name extends 'templates'
  ? EnrolledTemplate[]
  : Name extends 'sendIoctl'
    ? IoctlReply
    : Attempt;

/** An argument that may be left out when all its fields may. */
export type Argument<T> = Record<never, never> extends T ? [input?: T] : [input: T];

export type Operations = {
  [Name in keyof typeof OPERATIONS]: (...input: Argument<Input<Name> & Cancellable>) => Promise<Result<Name>>;
};

/** Operations run one at a time. A rejected sample or "no match" is an Attempt, and anything broken rejects with a Fault. */
export interface Unit extends Operations {
  readonly info: UnitInfo;
  /** Cancels what is pending, shuts the adapters down and ends the process. Rejects if an adapter crashes on the way. */
  close(): Promise<void>;
}

export interface Cancellable {
  /** Ends the wait for a finger, with the result `WINBIO_E_CANCELED`. */
  signal?: AbortSignal;
}

/** `identity` is a name, a GUID or a SID. `finger` is a name such as `right-index`, or a number. */
export type Who = Input<'verify'>;

/** A fixed key and nonce make the authorization repeatable. Each is random otherwise. */
export type Challenge = NonNullable<Input<'identify'>['secure']>;

export interface EnrolledTemplate {
  identity: string;
  finger: string;
  /** In bytes. */
  size: number;
  /** The adapter id of the vendor's engine that made it, where that is not this unit's engine. */
  engine?: string;
}

/** One function for each operation. The caller says what type the whole has. */
export const eachOperation = <T>(make: (name: OperationName, declaration: Declaration) => unknown): T =>
  Object.fromEntries(Object.entries(OPERATIONS).map(([name, one]) => [name, make(name as OperationName, one)])) as T;

/** Calls `cancel` if the signal comes before `result` does. */
export function cancellable<T>(
  result: Promise<T>,
  signal: AbortSignal | undefined,
  cancel: () => Promise<unknown>,
): Promise<T> {
  const onAbort = (): void => void cancel().catch(() => {});
  if (signal?.aborted) onAbort();
  signal?.addEventListener('abort', onAbort);
  return result.finally(() => signal?.removeEventListener('abort', onAbort));
}
