// Each fault: what is wrong, the check that is meant for it, what that check must say, and how the driver answers.
import { HR } from '../../winbio/hresult.ts';
import { Ioctl } from '../../winbio/wbdi.ts';

const { GET_ATTRIBUTES, GET_SENSOR_STATUS, CAPTURE_DATA, RESET, CONNECT_SECURE } = Ioctl;
const NEVER = new AbortController().signal;
const SCP_V1 = 512;

const words = (...values) => new Uint8Array(Uint32Array.of(...values).buffer);
const succeed = (output) => ({ hr: HR.S_OK, output });

function withWord(reply, offset, value) {
  if (offset + 4 <= reply.output.length && reply.output.length > 4) reply.output.set(words(value), offset);
  return reply;
}

/** Each of these gives a function of the request and of the sound driver. */
const on = (code, answer) => (request, sound) => (request.code === code ? answer(request, sound) : sound(request));
const setting = (code, offset, value) =>
  on(code, async (request, sound) => withWord(await sound(request), offset, value));
const probing = (code, reply) => on(code, (request, sound) => (request.outputSize === 4 ? reply : sound(request)));

/** A secure sensor whose reply has the certificates of a real one, and this Size. */
const connecting = (size) => (request, sound) => {
  if (request.code !== CONNECT_SECURE) return setting(GET_ATTRIBUTES, 24, 1 | SCP_V1)(request, sound);
  const output = new Uint8Array(3360);
  output.set(words(size, 1, 846, 1025, 1114));
  return request.input.length === 105 ? succeed(output) : { hr: HR.E_INVALIDARG, output: words() };
};

// biome-ignore format: one fault a line
export const DEVICE_FAULTS = [
  ['READY in place of ACCEPT', 'wbdi.capture-data.accepts', /ACCEPT.*READY/, setting(CAPTURE_DATA, 8, 3)],
  ['ACCEPT from the status request', 'wbdi.get-sensor-status.idle', /ACCEPT/, setting(GET_SENSOR_STATUS, 8, 1)],
  ['a size probe that waits for a finger', 'wbdi.capture-data.size-probe', /pending/, on(CAPTURE_DATA, (request, sound) => sound({ ...request, outputSize: 1 << 20 }))],
  ['a small buffer that is refused', 'wbdi.get-attributes.size-probe', /E_NOT_SUFFICIENT_BUFFER/, probing(GET_ATTRIBUTES, { hr: HR.E_NOT_SUFFICIENT_BUFFER, output: words() })],
  ['a status payload of 16 bytes', 'wbdi.get-sensor-status.size-probe', /at least 20.*16/, probing(GET_SENSOR_STATUS, succeed(words(16)))],
  ["a pointer's size from the probe", 'wbdi.capture-data.size-probe', /at least 24.*8/, probing(CAPTURE_DATA, succeed(words(8)))],
  ['certificates that do not fit in the Size', 'wbdi.connect-secure.sizes', /374 \+ 846 \+ 1025 \+ 1114 = 3359.*3000/, connecting(3000)],
  ['a newer WBDI version', 'wbdi.get-attributes.version', /majorVersion:2/, setting(GET_ATTRIBUTES, 8, 2)],
  ['no standard format', 'wbdi.get-attributes.formats', /0x001B/, setting(GET_ATTRIBUTES, 1576, 0x10001)],
  ['a reset without a payload', 'wbdi.reset.succeeds', /0 bytes/, on(RESET, () => succeed(words()))],
  ['a reset that leaves the capture pending', 'wbdi.reset.cancels', /pending/, on(RESET, () => succeed(words(8, 0)))],
  ['a capture that cannot be cancelled', 'wbdi.capture-data.cancel', /pending/, on(CAPTURE_DATA, (request, sound) => sound(request, NEVER))],
  ['a PayloadSize without the sample', 'wbdi.capture-data.accepts', /PayloadSize/, setting(CAPTURE_DATA, 0, 24)],
  ['a BIR block beyond the sample', 'wbdi.capture-data.bir', /standardDataBlock ends at/, setting(CAPTURE_DATA, 28, 1 << 20)],
  ['a driver that enrolls only for identification', 'wbdi.capture-data.enroll', /UNSUPPORTED_PURPOSE/, on(CAPTURE_DATA, (request, sound) => (request.input[4] === 4 ? succeed(words(24, HR.WINBIO_E_UNSUPPORTED_PURPOSE, 3, 0, 0, 0)) : sound(request)))],
  ['REJECT without a detail', 'wbdi.capture-data.accepts', /RejectDetail: 0/, setting(CAPTURE_DATA, 8, 2)],
].map(([name, id, says, answer]) => ({ name, id, says, answer }));

/** What a test can ask faulty-device-preload.ts for. */
export const ANSWERS = {
  ...Object.fromEntries(DEVICE_FAULTS.map(({ name, answer }) => [name, answer])),
  'a real secure connection': connecting(3360),
  'a chip': setting(GET_ATTRIBUTES, 24, 1 | 2 | 4),
};
