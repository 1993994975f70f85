// The pipeline's SensorHandle as native code sees it. Requests on it go to a `SensorHandle`, and so into the trace.
import { failed, HR, type Hresult } from '../../winbio/hresult.ts';
import { u32, u64 } from '../../winbio/struct.ts';
import type { PendingIoctl, SensorHandle } from '../../winbio/wbdi.ts';
import { CreateEventW, ERROR_IO_PENDING, onWindows } from '../windows/win32.ts';
import { allocate, dword, MAX_BUFFER_BYTES, read, write } from './memory.ts';
import { beginOverlapped, canSignal } from './overlapped.ts';
import { interceptHandle } from './stubs.ts';
import { type Callback, nativeCallback, watch } from './threads.ts';

const STATUS_CANCELLED = 0xc0000120n;
/** The facility in which an NTSTATUS wraps a Win32 error. */
const STATUS_FROM_WIN32 = 0xc0070000n;
const FACILITY_WIN32 = 0x8007;

interface Device {
  handle(): SensorHandle;
  /** Each with the address of its OVERLAPPED. */
  pending: Map<PendingIoctl, bigint>;
}

const devices = new Map<bigint, Device>();

function win32Error(hr: Hresult): number {
  if (!failed(hr)) return 0;
  if (hr === HR.STATUS_IO_DEVICE_ERROR) return win32Error(HR.ERROR_IO_DEVICE);
  return (hr >>> 16 === FACILITY_WIN32 ? hr : HR.ERROR_GEN_FAILURE) & 0xffff;
}

function ntStatus(hr: Hresult): bigint {
  if (hr === HR.ERROR_OPERATION_ABORTED) return STATUS_CANCELLED;
  return failed(hr) ? STATUS_FROM_WIN32 | BigInt(win32Error(hr)) : 0n;
}

const deviceIoControl: Callback = (
  [handle, code, input, inputSize, output, outputSize, returned, overlapped],
  reply,
) => {
  const device = devices.get(handle);
  const [sent, room] = [input ? dword(inputSize) : 0, output ? dword(outputSize) : 0];
  if (!device) return reply(win32Error(HR.E_HANDLE));
  if (Math.max(sent, room) > MAX_BUFFER_BYTES) return reply(win32Error(HR.E_INVALIDARG));
  const request = device.handle().start({ code: dword(code), input: read(input, sent), outputSize: room });
  const complete = overlapped ? beginOverlapped(overlapped) : undefined;
  // With no event to wait on, the caller can only be told by this call's return.
  const blocks = !canSignal(overlapped);
  device.pending.set(request, overlapped);
  watch(request, () => {
    const { hr, output: answer } = request.wait();
    const bytes = answer.subarray(0, room);
    device.pending.delete(request);
    write(output, bytes);
    complete?.(ntStatus(hr), bytes.length);
    if (blocks && returned) write(returned, u32.encode(bytes.length));
    if (blocks) reply(win32Error(hr));
  });
  if (!blocks) reply(ERROR_IO_PENDING);
};

function cancel(handle: bigint, overlapped?: bigint): boolean {
  const chosen = [...(devices.get(handle)?.pending ?? [])].filter(([, own]) => !overlapped || own === overlapped);
  for (const [request] of chosen) request.cancel();
  return chosen.length > 0;
}

/** Each returns a Win32 error code. In this order they are the struct that a shared object's SensorHandle points to. */
const FUNCTIONS: Record<string, Callback> = {
  DeviceIoControl: deviceIoControl,
  CancelIoEx: ([handle, overlapped], reply) => reply(cancel(handle, overlapped) ? 0 : win32Error(HR.ERROR_NOT_FOUND)),
  CancelIo: ([handle], reply) => {
    cancel(handle);
    reply(0);
  },
};

let addresses: Map<string, bigint> | undefined;

function functionAddresses(): Map<string, bigint> {
  addresses ??= new Map(Object.entries(FUNCTIONS).map(([name, callback]) => [name, nativeCallback(callback)]));
  return addresses;
}

/** The value for the pipeline's SensorHandle. A real device keeps its own, so that other Win32 calls on it work too. */
export function exposeSensorHandle(handle: () => SensorHandle): bigint {
  const value = onWindows
    ? (handle().native ?? CreateEventW(null, 1, 1, null))
    : allocate(Buffer.concat([...functionAddresses().values()].map(u64.encode)));
  devices.set(value, { handle, pending: new Map() });
  return value;
}

/** What a DLL should call in place of this import, if it is one that has to reach the sensor. */
export function interceptImport(name: string, original: bigint, handle: bigint): bigint | undefined {
  const callback = functionAddresses().get(name);
  return callback && interceptHandle(handle, callback, original);
}
