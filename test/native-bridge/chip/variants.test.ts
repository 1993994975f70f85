// What no recording covers of the chips: the USB ones on fake transports, and FIDO2 on a simulated key.
import * as fc from 'fast-check';
import nodeHid from 'node-hid';
import { describe, expect, onTestFinished, test } from 'vitest';
import { decodeUserId, encodeUserId } from '../../../native-bridge/chip/chip.ts';
import { ChipDevice } from '../../../native-bridge/chip/device.ts';
import { createChipAdapters, ERASE_CONFIRMATION } from '../../../native-bridge/chip/index.ts';
import { chipRequest, decodeJson, encodeJson, requestName } from '../../../native-bridge/chip/requests.ts';
import { elanChip } from '../../../native-bridge/hardware/drivers/elan-chip.ts';
import { synaptics } from '../../../native-bridge/hardware/drivers/synaptics.ts';
import { openHardware } from '../../../native-bridge/hardware/index.ts';
import { fromHex, NO_BYTES } from '../../../winbio/bytes.ts';
import { Purpose } from '../../../winbio/constants.ts';
import { failed, HR, hresultName } from '../../../winbio/hresult.ts';
import { formatIdentity, parseIdentity, WILDCARD } from '../../../winbio/identity.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';
import { ANY_FINGER } from '../../../winbio/sub-factor.ts';
import { IOCTL_VENDOR } from '../../../winbio/wbdi.ts';
import { fakeLink, NEVER } from '../hardware/fake-link.ts';
import { plugIn, SimulatedKey } from '../hardware/simulated-key.ts';

const ann = { name: 'ann', finger: 2 };
const [ANN, BOB] = ['616e6e', '626f62'];

/** Gives a request's answer, or the name of the code that it failed with. */
const asking =
  (device) =>
  async (name, input = {}, signal = NEVER) => {
    const { hr, output } = await device.ioctl(chipRequest(name, input), signal);
    return failed(hr) ? hresultName(hr) : decodeJson(output);
  };

test('any user id, text or not, can be named again', async () => {
  const ids = fc.oneof(
    fc.uint8Array(),
    fc.string({ unit: 'binary' }).map((text) => new TextEncoder().encode(text)),
  );
  await fc.assert(fc.property(ids, (id) => void expect(encodeUserId(decodeUserId(id), 100)).toEqual(id)));
});

describe('Elan, unrecorded', () => {
  async function chip(id, { count = '01', touches = [] } = {}) {
    const readiness = ['4000', '4003'];
    const link = fakeLink(id, (sent, reply) => {
      if (sent === '40ff00') reply(0x83, readiness.shift());
      else if (sent === '40ff04') reply(0x83, '', `40${count}`);
      else if (sent === '000c') reply(0x83, '57006b00');
      else if (sent.startsWith('4321'))
        reply(0x83, { '00': `4300000003${ANN}`, '07': '430000000200ff' }[sent.slice(4)] ?? '43fe');
      else if (/^40ff(01|73)/.test(sent)) reply(0x84, ...touches.splice(0, 1).map((result) => `40${result}`));
      else if (sent !== '40ff02') reply(0x83, '4000');
    });
    const device = new ChipDevice(await elanChip.open(link, undefined));
    return { link, device, ask: asking(device) };
  }

  test('each model asks for its own number of touches, and each bad one has its reject detail', async () => {
    const { ask, link } = await chip('04f3:0c8d', { touches: ['41', '42', 'fb', 'fe', '00'] });
    await ask('beginEnrollment', ann);
    for (const detail of ['TOO_HIGH', 'TOO_LEFT', 'POOR_QUALITY', 'TOO_SHORT'])
      expect(await ask('enrollTouch')).toEqual({ rejectDetail: RejectDetail[detail] });
    expect(await ask('enrollTouch')).toEqual({ percent: 5 });
    expect(link.sent.at(-1)).toBe('40ff0101110000');
  });

  test('a full chip, a long name, an unknown finger and a cancel are answers', async () => {
    const { ask, link } = await chip('04f3:0c88', { count: '0a', touches: ['fd'] });
    expect(await ask('beginEnrollment', ann)).toBe('WINBIO_E_DATABASE_FULL');
    expect(await ask('beginEnrollment', { name: 'é'.repeat(47), finger: 1 })).toBe('E_INVALIDARG');
    expect(await ask('match')).toEqual({});
    expect(await ask('match', {}, AbortSignal.timeout(20))).toBe('WINBIO_E_CANCELED');
    expect(link.sent.at(-1)).toBe('40ff02');
  });

  test('no request erases without the confirmation, and with it every slot goes', async () => {
    const { ask, link, device } = await chip('04f3:0c88', { touches: ['fd', 'fd', 'fd', 'fd'] });
    const deletions = () => link.sent.filter((sent) => sent.startsWith('40ff13')).map((sent) => sent.slice(10, 18));
    for (let code = IOCTL_VENDOR; code < IOCTL_VENDOR + 64; code += 4)
      for (const input of [NO_BYTES, fromHex('ff'), encodeJson({ confirmation: true })])
        await device.ioctl({ code, input, outputSize: 1000 }, NEVER);
    expect(deletions()).toEqual([]);
    expect(await ask('erase', { confirmation: ERASE_CONFIRMATION })).toEqual({});
    expect(deletions()).toEqual([`03${ANN}`, '0200ff00']);
  });
});

describe('Synaptics, unrecorded', () => {
  /** `script` gives, for each request id, the replies to its successive uses: an id and a payload each, in hex. */
  async function chip(script) {
    const scripts = { 11: [['13'], ['120067']], 41: [['42'], ['42']], ...script };
    let waiting = [];
    const link = fakeLink('06cb:00df', (sent, reply) => {
      if (sent === '01') return reply(0x81, new Uint8Array(38));
      if (sent !== 'a8') waiting = scripts[sent.slice(6, 8)].shift();
      const [id, ...payload] = fromHex(waiting.shift());
      reply(0x81, [0, 0, 0xfe, 1, id, payload.length, ...payload]);
      if (waiting.length) reply(0x83, '00', '04');
    });
    const ask = asking(new ChipDevice(await synaptics.open(link, undefined)));
    return { ask, requests: () => link.sent.filter((sent) => sent.startsWith('a7fe')).map((sent) => sent.slice(4)) };
  }

  test('a chip that was left busy is cancelled and started', async () => {
    const { requests } = await chip({ 11: [['120066'], ['13']] });
    expect(requests()).toEqual(['011100', '024100', '031100']);
  });

  test('identify lists the users and offers them one by one under one sequence number', async () => {
    const { ask, requests } = await chip({
      71: [[`75 0201 050002${ANN} 050003${ANN}`]],
      72: [[`75 0202 050001${BOB}`], ['76']],
      e1: [['e2']],
      e3: [['62', '9101', `64 3205 01${BOB}`]],
    });
    expect(await ask('match')).toEqual({ owner: { name: 'bob', finger: 1 }, score: 50.05 });
    expect(requests().slice(2)).toEqual(['037100', '037200', '037200', `04e106020103${ANN}`, `04e3050103${BOB}`]);
  });

  test('a chip that will not list identifies among those enrolled since it was opened', async () => {
    const { ask } = await chip({ 71: [['790067'], ['790067']], 51: [['5564', '59']], e1: [['630194']] });
    expect(await ask('match')).toBe('E_NOTIMPL');
    await ask('beginEnrollment', ann);
    await ask('enrollTouch');
    await ask('commitEnrollment');
    expect(await ask('match')).toEqual({});
  });

  test('failure codes become answers, and a general error a fault', async () => {
    const { ask } = await chip({
      51: [['58012f'], ['5801f5']],
      65: [['6700d5'], ['670194'], ['c10001']],
      71: [['7901f6']],
      81: [['8201f8']],
    });
    await ask('beginEnrollment', ann);
    expect(await ask('enrollTouch')).toBe('WINBIO_E_DUPLICATE_ENROLLMENT');
    expect(await ask('enrollTouch')).toBe('WINBIO_E_DATABASE_FULL');
    await ask('discardEnrollment');
    expect(await ask('match', ann)).toEqual({ rejectDetail: RejectDetail.POOR_QUALITY });
    expect(await ask('match', ann)).toEqual({});
    expect(await ask('match', ann)).toBe('WINBIO_E_DEVICE_FAILURE');
    expect(await ask('list')).toEqual([]);
    expect(await ask('remove', ann)).toBe('WINBIO_E_DATABASE_NO_SUCH_RECORD');
  });

  test('a cancelled wait is cancelled on the chip, and a discarded template is deleted from it', async () => {
    const { ask, requests } = await chip({ 65: [['66']], 51: [['5564', '59']], 81: [['83']] });
    expect(await ask('match', ann, AbortSignal.timeout(20))).toBe('WINBIO_E_CANCELED');
    await ask('beginEnrollment', ann);
    expect(await ask('enrollTouch')).toEqual({ percent: 100 });
    await ask('discardEnrollment');
    expect(requests().slice(3)).toEqual(['044100', `0551050002${ANN}`, `06810402${ANN}`]);
  });
});

describe('FIDO2, simulated', () => {
  async function open(settings, pin) {
    const key = Object.assign(new SimulatedKey(), settings);
    plugIn(nodeHid, key);
    const { device } = await openHardware('hid:1050:0402', { pin: pin ?? key.pin.normalize('NFD') });
    onTestFinished(() => device.close());
    return { key, ask: asking(device) };
  }

  test.for([
    ['CTAP 2.1', {}],
    ['PIN protocol 2', { protocol: 2 }],
    ['the preview', { options: { userVerificationMgmtPreview: false, clientPin: true } }],
  ] as const)('a key with %s gives each verdict as its reject detail', async ([_, settings]) => {
    const details = Object.values(RejectDetail);
    const { key, ask } = await open({ ...settings, verdicts: [...details, 0, 14, 0, 0] });
    expect(await ask('describe')).toEqual({ touches: 3 });
    expect(await ask('list')).toEqual([]);
    await ask('beginEnrollment', ann);
    for (const rejectDetail of details) expect(await ask('enrollTouch')).toEqual({ rejectDetail });
    for (const percent of [33, 66, 100]) expect(await ask('enrollTouch')).toEqual({ percent });
    await ask('commitEnrollment');
    expect(await ask('list')).toEqual([ann]);
    expect(await ask('remove', { ...ann, finger: 3 })).toBe('WINBIO_E_DATABASE_NO_SUCH_RECORD');
    expect(await ask('remove', ann)).toEqual({});
    expect(key.templates).toEqual([]);
  });

  test('a wrong PIN is sent once, even after the key is opened again, and no PIN is never sent', async () => {
    const { key, ask } = await open({}, '0000');
    for (const request of ['list', 'beginEnrollment', 'remove']) expect(await ask(request, ann)).toBe('E_ACCESSDENIED');
    key.outbox.shift = () => {
      delete key.outbox.shift;
      throw new Error('unplugged for a moment');
    };
    expect(await ask('list')).toBe('E_ACCESSDENIED');
    expect(key.wrongPins).toBe(1);

    const without = await open({}, '');
    expect(await without.ask('list')).toBe('E_ACCESSDENIED');
    expect(without.key.wrongPins).toBe(0);
  });

  test('a wait can be cancelled and taken up again, and a discard leaves only what was there', async () => {
    const { key, ask } = await open({ templates: [{ id: '0a0b' }] });
    expect(await ask('beginEnrollment', { name: 'x'.repeat(23), finger: 1 })).toBe('E_INVALIDARG');
    await ask('beginEnrollment', ann);
    expect(await ask('enrollTouch', {}, AbortSignal.timeout(20))).toBe('WINBIO_E_CANCELED');
    expect(key.cancels).toBe(1);
    key.verdicts = [11, 0, 0, 0];
    expect(await ask('enrollTouch')).toBe('WINBIO_E_DUPLICATE_TEMPLATE');
    for (const percent of [33, 66, 100]) expect(await ask('enrollTouch')).toEqual({ percent });
    await ask('discardEnrollment');
    expect(await ask('list')).toEqual([{ name: 'hex:0a0b', finger: 0xf5 }]);
    expect(await ask('match')).toBe('E_NOTIMPL');
  });
});

describe('the adapters', () => {
  const [first, second] = ['S-1-5-21-1', 'S-1-5-21-2'];

  /** A pipeline on a device that gives each request its answer from `answers`. */
  function unit(answers) {
    const requests = [];
    const start = ({ code, input }) => {
      requests.push([requestName(code), decodeJson(input)]);
      return { wait: () => ({ hr: HR.S_OK, output: encodeJson(answers[requestName(code)]) }) };
    };
    const pipeline = { sensorHandle: { start } };
    const adapters = createChipAdapters(pipeline, { nameOf: formatIdentity, identityOf: parseIdentity });
    Object.assign(pipeline, adapters);
    for (const adapter of Object.values(adapters)) adapter.attach();
    const touch = (purpose) => {
      adapters.sensor.startCapture({ purpose });
      adapters.sensor.finishCapture();
      return adapters.sensor.pushDataToEngine({ purpose, flags: 0 });
    };
    return { ...adapters, requests, touch };
  }

  test("someone else's finger, or another finger, does not verify", () => {
    const { engine, touch } = unit({ match: { owner: { name: first, finger: 2 } } });
    touch(Purpose.VERIFY);
    const verifies = (name, subFactor) => engine.verifyFeatureSet({ identity: parseIdentity(name), subFactor }).match;
    expect([verifies(first, 2), verifies(first, ANY_FINGER), verifies(first, 3), verifies(second, 2)]).toEqual([
      true,
      true,
      false,
      false,
    ]);
    const nobody = unit({});
    nobody.touch(Purpose.IDENTIFY);
    expect(nobody.engine.identifyFeatureSet().hr).toBe(HR.WINBIO_E_UNKNOWN_ID);
  });

  test('neither creating the database nor a wildcard delete reaches the chip', () => {
    const { storage, requests } = unit({});
    expect(storage.createDatabase({}).hr).toBe(HR.S_OK);
    expect(storage.deleteRecord({ identity: WILDCARD, subFactor: ANY_FINGER }).hr).toBe(HR.E_ACCESSDENIED);
    expect(requests).toEqual([]);
  });

  test('an unfinished enrollment cannot be committed, and clearing the context discards it on the chip', () => {
    const { engine, storage, requests, touch } = unit({ enrollTouch: { percent: 50 } });
    const subject = { identity: parseIdentity(first), subFactor: 2 };
    storage.queryBySubject(subject);
    engine.createEnrollment();
    touch(Purpose.ENROLL);
    expect(engine.updateEnrollment().hr).toBe(HR.WINBIO_I_MORE_DATA);
    expect(engine.commitEnrollment({ ...subject, payloadBlob: NO_BYTES }).hr).toBe(HR.WINBIO_E_INVALID_DEVICE_STATE);
    engine.clearContext();
    expect(requests).toEqual([
      ['beginEnrollment', { name: first, finger: 2 }],
      ['enrollTouch', {}],
      ['discardEnrollment', {}],
    ]);
  });
});
