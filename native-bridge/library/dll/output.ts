// What an adapter prints or logs to the debugger lands under its call in the trace.
import { writeSync } from 'node:fs';
import { cFunction, kernel32 } from '../../windows/win32.ts';
import type { Hooks } from './hook.ts';
import { inBothWidths } from './text.ts';

const GetStdHandle = kernel32('uint64 GetStdHandle(int)');
const SetStdHandle = kernel32('int SetStdHandle(int, uint64)');
const SetHandleInformation = kernel32('int SetHandleInformation(uint64, uint32, uint32)');
const [STD_OUTPUT_HANDLE, STD_ERROR_HANDLE] = [-11, -12];
const PROTECT_FROM_CLOSE = 2;
const [UNBUFFERED, MSVCRT_FILE_SIZE] = [4, 48];

/** Each C runtime has streams of its own. */
export const C_RUNTIMES: Record<string, (descriptor: number) => bigint> = {
  'msvcrt.dll': (descriptor) =>
    cFunction('msvcrt.dll', 'uint64 __iob_func()')() + BigInt(descriptor * MSVCRT_FILE_SIZE),
  'ucrtbase.dll': cFunction('ucrtbase.dll', 'uint64 __acrt_iob_func(uint32)'),
};

/** Unbuffered, so that nothing is lost in a crash. */
export function joinOutputToTrace(): void {
  // _dup2 closes the old handle, which Node's own runtime still writes to. A file opened later could get its value.
  const shared = GetStdHandle(STD_ERROR_HANDLE);
  SetHandleInformation(shared, PROTECT_FROM_CLOSE, PROTECT_FROM_CLOSE);
  for (const [runtime, stream] of Object.entries(C_RUNTIMES)) {
    cFunction(runtime, 'int _dup2(int, int)')(1, 2);
    for (const descriptor of [1, 2])
      cFunction(runtime, 'int setvbuf(uint64, void *, int, size_t)')(stream(descriptor), null, UNBUFFERED, 0);
  }
  SetHandleInformation(shared, PROTECT_FROM_CLOSE, 0);
  // For a runtime that is linked into the DLL.
  SetStdHandle(STD_ERROR_HANDLE, GetStdHandle(STD_OUTPUT_HANDLE));
}

/** The call goes on, so that a debugger sees the text too. */
export const DEBUG_OUTPUT_HOOKS: Hooks = inBothWidths({ OutputDebugString: 0 }, (at, charset) => (args) => {
  const text = charset.read(args[at]).trimEnd();
  if (text) writeSync(1, `${text}\n`);
  return args[at] ? undefined : { result: 0n, error: 0 };
});
