// What this process holds, for a check that looks for leaks. Each is undefined where the system does not tell.
import { readdirSync } from 'node:fs';
import koffi from 'koffi';
import { GetModuleHandleW, GetProcAddress, kernel32, onWindows } from '../windows/win32.ts';
import { Loans } from './memory.ts';
import { assemble, canRunStubs } from './stubs.ts';

const MAX_HEAPS = 256;
const PROCESS_HEAP_ENTRY_BYTES = 40;
/** Windows hands out the lowest free handles, so this many unused ones in a row are the end. */
const UNUSED_HANDLES = 512;

const GetProcessHeaps = kernel32('uint32 GetProcessHeaps(uint32, void *)');
const GetHandleInformation = kernel32('int GetHandleInformation(uint64, void *)');

/** Adds up a heap's busy blocks. It is machine code, because JavaScript that ran while the heap is locked could deadlock. */
function heapWalker(): bigint {
  const exported = (name: string): bigint => GetProcAddress(GetModuleHandleW('kernel32.dll'), name);
  return assemble(
    ['53 56 57 48 83 ec 20'], // push rbx, rsi and rdi; sub rsp, 32
    ['48 89 cb 48 89 d6 31 ff'], // rbx = the heap, rsi = the entry, rdi = 0
    ['48 b8', exported('HeapLock')],
    ['ff d0'], // call rax
    ['48 89 d9 48 89 f2'], // next: rcx = rbx, rdx = rsi
    ['48 b8', exported('HeapWalk')],
    ['ff d0 85 c0 74 0e'], // call rax; at the end go to done
    ['f6 46 0e 04 74 e4'], // unless the entry is busy go to next
    ['8b 46 08 48 01 c7 eb dc'], // rdi += its size; go to next
    ['48 89 d9'], // done: rcx = rbx
    ['48 b8', exported('HeapUnlock')],
    ['ff d0 48 89 f8'], // call rax; rax = rdi
    ['48 83 c4 20 5f 5e 5b c3'], // add rsp, 32; pop rdi, rsi and rbx; ret
  );
}

function windowsHeaps(): () => number {
  const walker = heapWalker();
  const prototype = koffi.proto('uint64', ['uint64', 'void *']);
  return () => {
    const heaps = new BigUint64Array(MAX_HEAPS);
    const count = Number(GetProcessHeaps(MAX_HEAPS, new Uint8Array(heaps.buffer)));
    const busy = (heap: bigint) =>
      Number(koffi.call(walker, prototype, heap, new Uint8Array(PROCESS_HEAP_ENTRY_BYTES)));
    return [...heaps.subarray(0, count)].reduce((sum, heap) => sum + busy(heap), 0);
  };
}

/** Only glibc has it, from 2.33 on. */
function mallocHeaps(): (() => number) | undefined {
  const fields = 'arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost'.split(' ');
  const info = koffi.struct(Object.fromEntries(fields.map((field) => [field, 'size_t'])));
  try {
    const mallinfo2 = koffi.load(null).func('mallinfo2', info, []);
    return () => {
      const { uordblks, hblkhd } = mallinfo2();
      return Number(uordblks) + Number(hblkhd);
    };
  } catch {
    return undefined;
  }
}

let heaps: (() => number) | undefined;

/** The bytes that are in use on the C heaps, less those that the bench has lent to adapters. */
export function heapBytes(): number | undefined {
  heaps ??= onWindows ? (canRunStubs ? windowsHeaps() : undefined) : mallocHeaps();
  return heaps && heaps() - Loans.total;
}

/** Handles on Windows. Files and threads on Linux. */
export function handleCount(): number | undefined {
  if (process.platform === 'linux') return ['fd', 'task'].flatMap((kind) => readdirSync(`/proc/self/${kind}`)).length;
  if (!onWindows) return undefined;
  // Wine's GetProcessHandleCount always says 0.
  const flags = new Uint8Array(4);
  let count = 0;
  for (let handle = 4, unused = 0; unused < UNUSED_HANDLES; handle += 4) {
    unused = GetHandleInformation(handle, flags) ? 0 : unused + 1;
    if (!unused) count++;
  }
  return count;
}
