// A Windows WBDI driver, through overlapped DeviceIoControl.
import { NO_BYTES } from '../../winbio/bytes.ts';
import { Fault } from '../../winbio/errors.ts';
import { HR, hresultFromWin32, hresultMeaning } from '../../winbio/hresult.ts';
import { u32 } from '../../winbio/struct.ts';
import type { IoctlReply, IoctlRequest, PendingIoctl, SensorHandle } from '../../winbio/wbdi.ts';
import { allocate, free, NULL, read } from '../library/memory.ts';
import { NativeOverlapped } from '../library/overlapped.ts';
import {
  CloseHandle,
  CreateEventW,
  ERROR_IO_PENDING,
  GetLastError,
  INVALID_HANDLE_VALUE,
  isEventSet,
  kernel32,
  OVERLAPPED,
} from './win32.ts';

const CreateFileW = kernel32('uint64 CreateFileW(str16, uint32, uint32, void *, uint32, uint32, void *)');
const DeviceIoControl = kernel32('int DeviceIoControl(uint64, uint32, uint64, uint32, uint64, uint32, void *, uint64)');
const GetOverlappedResult = kernel32('int GetOverlappedResult(uint64, uint64, void *, int)');
const CancelIoEx = kernel32('int CancelIoEx(uint64, uint64)');
const [GENERIC_READ_WRITE, OPEN_EXISTING, FILE_FLAG_OVERLAPPED] = [0xc0000000, 3, 0x40000000];

/** A driver gets this long to end a request that is being waited for. Waiting for a finger does not block, so it does not count. */
const REQUEST_DEADLINE_MS = 30_000;

const STOP_SERVICE = 'Stop it with "net stop WbioSrvc" in an administrator\'s console, and try again.';
const IN_USE = `is in use. The Windows Biometric Service holds every sensor that it runs. ${STOP_SERVICE}`;
const NOT_FOUND = 'was not found. "ridgebench sensors" lists the paths of the WBDI devices.';

const OPENING_PROBLEMS: Record<number, string | undefined> = {
  2: NOT_FOUND, // ERROR_FILE_NOT_FOUND
  3: NOT_FOUND, // ERROR_PATH_NOT_FOUND
  123: NOT_FOUND, // ERROR_INVALID_NAME
  // ERROR_ACCESS_DENIED, which is also what an exclusive device says to a second caller
  5: `cannot be opened: access is denied. Only an administrator may open a biometric device. If you are one, the Windows Biometric Service holds it. ${STOP_SERVICE}`,
  32: IN_USE, // ERROR_SHARING_VIOLATION
  170: IN_USE, // ERROR_BUSY
  2404: IN_USE, // ERROR_DEVICE_IN_USE
};

function startRequest(device: bigint, { code, input, outputSize }: IoctlRequest): PendingIoctl {
  const event = CreateEventW(null, 1, 0, null);
  // The driver uses these until the request ends, so they cannot be JavaScript's.
  const memory = [OVERLAPPED.encode({ hEvent: event }), input, new Uint8Array(outputSize)].map(allocate);
  const [address, sent, received] = memory;
  const overlapped = new NativeOverlapped(address);
  const count = new Uint8Array(u32.size);
  let reply: IoctlReply | undefined;

  function finish(error: number): IoctlReply {
    reply = { hr: hresultFromWin32(error), output: read(received, Math.min(u32.decode(count), outputSize)) };
    overlapped.forget();
    memory.forEach(free);
    CloseHandle(event);
    return reply;
  }

  function giveUp(): IoctlReply {
    // Its memory stays, as the driver may yet write to it.
    CancelIoEx(device, address);
    overlapped.forget();
    const cause = `The driver did not answer within ${REQUEST_DEADLINE_MS / 1000} seconds.`;
    reply = { hr: HR.WINBIO_E_DEVICE_FAILURE, output: NO_BYTES, cause };
    return reply;
  }

  const done = DeviceIoControl(
    device,
    code,
    input.length ? sent : NULL,
    input.length,
    outputSize ? received : NULL,
    outputSize,
    count,
    address,
  );
  const error = done ? 0 : Number(GetLastError());
  if (error !== ERROR_IO_PENDING) finish(error);

  return {
    get signalled() {
      return overlapped.signalled;
    },
    whenSignalled: () => overlapped.whenSignalled(),
    cancel: () => void (reply ?? CancelIoEx(device, address)),
    wait() {
      if (reply) return reply;
      if (!isEventSet(event, REQUEST_DEADLINE_MS)) return giveUp();
      return finish(GetOverlappedResult(device, address, count, 1) ? 0 : Number(GetLastError()));
    },
  };
}

export function openWbdiDevice(path: string): SensorHandle {
  let device = CreateFileW(path, GENERIC_READ_WRITE, 0, null, OPEN_EXISTING, FILE_FLAG_OVERLAPPED, null);
  if (device === INVALID_HANDLE_VALUE) {
    const error = Number(GetLastError());
    const hr = hresultFromWin32(error);
    throw new Fault(
      `The WBDI device ${path} ${OPENING_PROBLEMS[error] ?? `cannot be opened. ${hresultMeaning(hr)}`}`,
      hr,
    );
  }
  return {
    native: device,
    start: (request) => startRequest(device, request),
    close() {
      if (!device) return;
      CancelIoEx(device, NULL);
      CloseHandle(device);
      device = NULL;
    },
  };
}
