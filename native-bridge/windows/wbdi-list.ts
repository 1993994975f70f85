import { encodeGuid } from '../../winbio/guid.ts';
import { u32 } from '../../winbio/struct.ts';
import { cFunction, INVALID_HANDLE_VALUE } from './win32.ts';

const GUID_DEVINTERFACE_BIOMETRIC_READER = encodeGuid('e2b5183a-99ea-4cc3-ad6b-80ca8d715b80');

const setupapi = (prototype: string): ReturnType<typeof cFunction> => cFunction('setupapi.dll', prototype);
const getClassDevices = setupapi('uint64 SetupDiGetClassDevsW(void *, void *, void *, uint32)');
const enumerate = setupapi('int SetupDiEnumDeviceInterfaces(uint64, void *, void *, uint32, void *)');
const getDetail = setupapi('int SetupDiGetDeviceInterfaceDetailW(uint64, void *, void *, uint32, void *, void *)');
const getProperty = setupapi(
  'int SetupDiGetDeviceRegistryPropertyW(uint64, void *, uint32, void *, void *, uint32, void *)',
);
const destroyList = setupapi('int SetupDiDestroyDeviceInfoList(uint64)');

const DIGCF_PRESENT_DEVICEINTERFACE = 0x12;
const [SPDRP_DEVICEDESC, SPDRP_FRIENDLYNAME] = [0, 12];
/** Of SP_DEVICE_INTERFACE_DATA and SP_DEVINFO_DATA alike. */
const DATA_SIZE = 32;
const DETAIL_SIZE = 8;
const TEXT_BYTES = 4096;

/** A struct that starts with its own size. */
function sized(size: number, room = size): Buffer {
  const bytes = Buffer.alloc(room);
  bytes.set(u32.encode(size));
  return bytes;
}

const textIn = (bytes: Buffer, start = 0): string => bytes.toString('utf16le', start).split('\0')[0];

/** The biometric device interfaces that are present. None is opened, so this needs no administrator. */
export function listWbdiDevices(): { path: string; name: string }[] {
  const list = getClassDevices(GUID_DEVINTERFACE_BIOMETRIC_READER, null, null, DIGCF_PRESENT_DEVICEINTERFACE);
  if (list === INVALID_HANDLE_VALUE) return [];
  const devices = [];
  const [reader, device] = [sized(DATA_SIZE), sized(DATA_SIZE)];
  for (let index = 0; enumerate(list, null, GUID_DEVINTERFACE_BIOMETRIC_READER, index, reader); index++) {
    const [detail, name] = [sized(DETAIL_SIZE, TEXT_BYTES), Buffer.alloc(TEXT_BYTES)];
    if (!getDetail(list, reader, detail, TEXT_BYTES, null, device)) continue;
    const isNamed = [SPDRP_FRIENDLYNAME, SPDRP_DEVICEDESC].some((property) =>
      getProperty(list, device, property, null, name, TEXT_BYTES, null),
    );
    devices.push({ path: textIn(detail, u32.size), name: isNamed ? textIn(name) : 'WBDI device' });
  }
  destroyList(list);
  return devices;
}
