// A few instructions of machine code, for what must happen on the calling thread and koffi cannot do.
import koffi from 'koffi';
import { concatBytes, fromHex } from '../../winbio/bytes.ts';
import { u64 } from '../../winbio/struct.ts';
import { cFunction, isWine, kernel32, onWindows, VirtualProtect } from '../windows/win32.ts';
import { NULL, write } from './memory.ts';

export const canRunStubs = process.arch === 'x64' && (onWindows || process.platform === 'linux');

const VirtualAlloc = kernel32('uint64 VirtualAlloc(uint64, size_t, uint32, uint32)');
const mmap = cFunction(null, 'uint64 mmap(uint64, size_t, int, int, int, int64)');
const mprotect = cFunction(null, 'int mprotect(uint64, size_t, int)');
const [MEM_COMMIT_RESERVE, PAGE_READWRITE, PAGE_EXECUTE_READ] = [0x3000, 0x04, 0x20];
const [MAP_PRIVATE_ANONYMOUS, PROT_READ_WRITE, PROT_READ_EXEC] = [0x22, 3, 5];

/** Gives the address of x64 code that is made of opcodes in hexadecimal and 64-bit operands. */
export function assemble(...instructions: [opcode: string, operand?: bigint][]): bigint {
  const code = concatBytes(
    ...instructions.flatMap(([opcode, operand]) => [fromHex(opcode), operand === undefined ? [] : u64.encode(operand)]),
  );
  const address = onWindows
    ? VirtualAlloc(NULL, code.length, MEM_COMMIT_RESERVE, PAGE_READWRITE)
    : mmap(NULL, code.length, PROT_READ_WRITE, MAP_PRIVATE_ANONYMOUS, -1, 0);
  write(address, code);
  if (onWindows) VirtualProtect(address, code.length, PAGE_EXECUTE_READ, new Uint8Array(4));
  else mprotect(address, code.length, PROT_READ_EXEC);
  return address;
}

/**
 * Under Wine, unlinks this thread's outermost exception handler. Wine takes it for the innermost when koffi's stack lies
 * above the thread's own, and an exception that an adapter throws and catches would then end the process.
 */
export function allowExceptions(): void {
  if (!isWine()) return;
  const unlink = assemble(
    ['65 48 c7 04 25 00000000 ffffffff'], // mov the thread's ExceptionList, -1
    ['c3'], // ret
  );
  koffi.call(unlink, koffi.proto('void', []));
}

/**
 * A function that continues at the address in `onThread` when the thread whose id is in `thread` calls it, and at
 * `elsewhere` for any other. The first two are memory, so that another thread can take over.
 */
export const branchOnThread = (thread: bigint, onThread: bigint, elsewhere: bigint): bigint =>
  assemble(
    [onWindows ? '65 4c 8b 1c 25 48000000' : '64 4c 8b 1c 25 00000000'], // mov r11, the thread's id
    ['48 a1', thread], // mov rax, [thread]
    ['4c 39 d8'], // cmp rax, r11
    ['48 a1', onThread], // mov rax, [onThread]
    ['49 bb', elsewhere], // mov r11, elsewhere
    ['49 0f 45 c3'], // cmovne rax, r11
    ['ff e0'], // jmp rax
  );

/**
 * Stands in for a Win32 function of up to eight arguments whose first is `handle`. `callback` returns an error code,
 * which becomes the BOOL result and GetLastError. Calls on other handles go to `original`.
 */
export const interceptHandle = (handle: bigint, callback: bigint, original: bigint): bigint =>
  assemble(
    ['48 b8', handle], // mov rax, handle
    ['48 39 c1'], // cmp rcx, rax
    ['48 b8', original], // mov rax, original
    ['74 02'], // je past the next instruction
    ['ff e0'], // jmp rax
    ['48 83 ec 08'], // sub rsp, 8
    ['ff 74 24 48'.repeat(4)], // push each of the four arguments that are on the stack
    ['48 83 ec 20'], // sub rsp, 32
    ['48 b8', callback], // mov rax, callback
    ['ff d0'], // call rax
    ['48 83 c4 48'], // add rsp, 72
    ['65 89 04 25 68000000'], // mov the thread's last error, eax
    ['85 c0'], // test eax, eax
    ['0f 94 c0'], // sete al
    ['0f b6 c0'], // movzx eax, al
    ['c3'], // ret
  );
