// Stands between a vendor's code and a Win32 function. A hook decides on the control thread, and the calls that it asks
// for are made on the caller's own thread, which may hold the loader's lock.
import { concatBytes } from '../../../winbio/bytes.ts';
import { u64 } from '../../../winbio/struct.ts';
import { GetModuleHandleW, GetProcAddress, kernel32 } from '../../windows/win32.ts';
import { allocate, free, NULL, read, write } from '../memory.ts';
import { assemble } from '../stubs.ts';
import { type Callback, callNative, nativeCallback } from '../threads.ts';

const GetCurrentThreadId = kernel32('uint32 GetCurrentThreadId()');

/** Bytes are passed by their address, and last as long as the call. */
export type Argument = bigint | Uint8Array;

export interface Call {
  /** The hooked function, unless given. */
  target?: bigint;
  args: Argument[];
}

export interface Returned {
  result: bigint;
  /** As GetLastError gives it. */
  error: number;
}

/** With none, the caller goes on to the hooked function. */
export type Answer = Returned | { goOnAt: bigint } | undefined;

/** Yields each call that is to be made, and gets what it returned. */
export type Steps<T = Answer> = Generator<Call, T, Returned>;

/** `home` is the folder of the caller's library, where that is known. */
export type Hook = (args: bigint[], home?: string) => Steps | Answer;

/** By the names of the functions. */
export type Hooks = Record<string, Hook | undefined>;

/** A stub's frame in 64-bit words: a call's arguments, its TARGET, and then these. The caller's arguments come last. */
const [ARITY, RESULT, ERROR, ID, CALLER] = [10, 11, 12, 13, 16];
const [RETURN, CALL, GO_ON] = [0, 1, 2];

const hooks: { hook: Hook; home?: string; original: bigint }[] = [];
const running = new Map<bigint, { steps: Steps; original: bigint; loans: bigint[] }>();

const advance: Callback = ([frame], reply) => {
  const words = new BigUint64Array(read(frame, (CALLER + ARITY) * u64.size).buffer);
  const [result, error] = [words[RESULT], Number(words[ERROR])];
  function resume(how: number, { result, error }: Returned, target: bigint, args: bigint[] = []): void {
    const padded = Array.from({ length: ARITY }, (_, i) => args[i] ?? NULL);
    write(frame, concatBytes(...[...padded, target, result, BigInt(error), 0n].map(u64.encode)));
    reply(how);
  }
  function end(answer: Answer, original: bigint): void {
    if (answer && 'result' in answer) resume(RETURN, answer, original);
    else resume(GO_ON, { result, error }, answer?.goOnAt ?? original);
  }

  if (words[ID]) {
    const { hook, home, original } = hooks[Number(words[ID]) - 1];
    const steps = hook([...words.subarray(CALLER)], home);
    if (!steps || !('next' in steps)) return end(steps, original);
    running.set(frame, { steps, original, loans: [] });
  }
  const state = running.get(frame);
  if (!state) return reply(GO_ON);
  running.delete(frame);
  state.loans.forEach(free);
  const next = state.steps.next({ result, error });
  if (next.done) return end(next.value, state.original);
  const args = next.value.args.map((arg) => (typeof arg === 'bigint' ? arg : allocate(arg)));
  running.set(frame, { ...state, loans: args.filter((_, i) => typeof next.value.args[i] !== 'bigint') });
  resume(CALL, { result, error }, next.value.target ?? state.original, args);
};

const GOES_ON: [string] = ['b8 02000000 c3']; // mov eax, GO_ON; ret

/**
 * `plain` always asks the control thread. `guarded` does not where no answer might come: on that thread itself, while
 * the process ends, and on a thread that is starting or ending, for which the control thread may be waiting.
 */
function makeCallbacks(): { plain: bigint; guarded: bigint } {
  const plain = nativeCallback(advance);
  const offAdapterThread = assemble(
    ['65 48 8b 14 25 48000000'], // mov rdx, the thread's id
    ['48 b8', GetCurrentThreadId()], // mov rax, the control thread's
    ['48 39 c2 74 22'], // cmp rdx, rax; je to the end
    ['65 48 8b 04 25 60000000'], // mov rax, the PEB
    ['48 8b 80 10010000'], // mov rax, its LoaderLock
    ['48 3b 50 10 74 0c'], // cmp rdx, the lock's owner; je to the end
    ['48 b8', plain], // mov rax, plain
    ['ff e0'], // jmp rax
    GOES_ON,
  );
  const guarded = assemble(
    ['51 48 83 ec 20'], // push rcx; sub rsp, 32
    ['48 b8', GetProcAddress(GetModuleHandleW('ntdll.dll'), 'RtlDllShutdownInProgress')], // mov rax, that function
    ['ff d0 48 83 c4 20 59'], // call rax; add rsp, 32; pop rcx
    ['84 c0 75 0c'], // test al, al; jnz to the end
    ['48 b8', nativeCallback(advance, offAdapterThread)], // mov rax, the callback
    ['ff e0'], // jmp rax
    GOES_ON,
  );
  return { plain, guarded };
}

let callbacks: ReturnType<typeof makeCallbacks> | undefined;

/** The address of a function to call in place of `original`. */
export function hooked(hook: Hook, original: bigint, { home = '', isGuarded = true } = {}): bigint {
  callbacks ??= makeCallbacks();
  return assemble(
    ['48 89 4c 24 08 48 89 54 24 10 4c 89 44 24 18 4c 89 4c 24 20'], // put rcx, rdx, r8 and r9 with the other arguments
    ['48 83 ec 78'], // sub rsp, the frame
    ['48 b8', original], // mov rax, original
    ['48 89 44 24 50'], // mov TARGET, rax
    ['48 b8', BigInt(hooks.push({ hook, home: home || undefined, original }))], // mov rax, this hook's number
    ['48 89 44 24 68'], // mov ID, rax
    ['48 89 44 24 58'], // again: mov RESULT, rax
    ['65 8b 04 25 68000000 48 89 44 24 60'], // mov ERROR, the thread's last error
    ['48 89 e1 48 83 ec 20'], // mov rcx, rsp; sub rsp, 32
    ['48 b8', isGuarded ? callbacks.guarded : callbacks.plain], // mov rax, the callback
    ['ff d0 48 83 c4 20'], // call rax; add rsp, 32
    ['8b 4c 24 60 65 89 0c 25 68000000'], // mov the thread's last error, ERROR
    ['83 f8 01 75 19'], // cmp eax, CALL; jne past the next two lines
    ['48 8b 0c 24 48 8b 54 24 08 4c 8b 44 24 10 4c 8b 4c 24 18'], // take rcx, rdx, r8 and r9 from the frame
    ['ff 54 24 50 eb ad'], // call TARGET; jmp again
    ['48 8b 44 24 58 4c 8b 5c 24 50 48 8d 64 24 78'], // mov rax, RESULT; mov r11, TARGET; drop the frame
    ['73 01 c3'], // ret, if it was RETURN
    ['48 8b 4c 24 08 48 8b 54 24 10 4c 8b 44 24 18 4c 8b 4c 24 20'], // take the caller's rcx, rdx, r8 and r9 back
    ['41 ff e3'], // jmp r11, so that an exception can unwind to the caller
  );
}

/** Makes the calls on the adapter thread. */
export function runSteps<T>(steps: Steps<T>): T {
  let value: T | undefined;
  function* keep(): Steps {
    value = yield* steps;
    return { result: 0n, error: 0 };
  }
  // Should the steps throw, the stub goes on to this, and callNative throws.
  callNative(hooked(keep, assemble(['c3'])), []);
  return value as T;
}
