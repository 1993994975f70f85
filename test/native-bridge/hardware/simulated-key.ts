// A FIDO2 fingerprint key, simulated from the CTAP 2.1 specification. It checks the cryptography that it is sent.
import {
  createCipheriv,
  createDecipheriv,
  createECDH,
  createHash,
  createHmac,
  hkdfSync,
  randomBytes,
} from 'node:crypto';
import { decode, encode } from 'cborg';

const CHANNEL = Buffer.from('01b20003', 'hex');
const sha256 = (data) => createHash('sha256').update(data).digest();
const fields = (values) => new Map(Object.entries(values).map(([key, value]) => [Number(key), value]));

export class SimulatedKey {
  pin = 'sésame-4711';
  protocol = 1;
  options: Record<string, boolean> = { bioEnroll: true, clientPin: true, pinUvAuthToken: true };
  /** The verdicts of the touches to come. When they run out, nobody touches. */
  verdicts: number[] = [];
  templates: { id: string; name?: string }[] = [];
  wrongPins = 0;
  cancels = 0;
  /** The reports that wait to be read. */
  outbox: Buffer[] = [];
  #request = { command: 0, length: 0, data: Buffer.alloc(0) };
  #ecdh = createECDH('prime256v1');
  #token = randomBytes(32);
  #enrollment;

  write(bytes) {
    const report = Buffer.from(bytes).subarray(1);
    if (report.length !== 64) throw new Error('A report has 64 bytes.');
    if (report[4] & 0x80)
      this.#request = { command: report[4], length: report.readUInt16BE(5), data: report.subarray(7) };
    else this.#request.data = Buffer.concat([this.#request.data, report.subarray(5)]);
    const { command, length, data } = this.#request;
    if (data.length < length) return;
    if (command === 0x86) {
      this.#send(report.subarray(0, 4), 0x86, Buffer.concat([data.subarray(0, 8), CHANNEL, Buffer.of(2, 5, 5, 6, 4)]));
    } else if (command === 0x91) {
      this.cancels++;
      this.#send(CHANNEL, 0x90, Buffer.of(0x2d));
    } else {
      const answer = this.#answer(
        data[0],
        length > 1 && decode(data.subarray(1, length), { useMaps: true, strict: true }),
      );
      this.#send(Buffer.from('another'), 0x90, Buffer.of(0x7f));
      this.#send(CHANNEL, 0xbb, Buffer.of(2));
      if (typeof answer === 'number') this.#send(CHANNEL, 0x90, Buffer.of(answer));
      else if (answer) this.#send(CHANNEL, 0x90, Buffer.concat([Buffer.of(0), encode(fields(answer))]));
    }
  }

  #send(channel, command, data) {
    const report = (...parts) => this.outbox.push(Buffer.concat([channel.subarray(0, 4), ...parts], 64));
    report(Buffer.of(command, data.length >> 8, data.length), data);
    for (let at = 57, counter = 0; at < data.length; at += 59) report(Buffer.of(counter++), data.subarray(at));
  }

  #answer(operation, request) {
    if (operation === 4) return { 4: this.options, 6: [this.protocol] };
    if (operation === 6) return request.get(1) === this.protocol ? this.#clientPin(request) : 0x02;
    return operation === ('bioEnroll' in this.options ? 9 : 0x40) ? this.#bio(request) : 0x01;
  }

  #clientPin(request) {
    if (request.get(2) === 2) {
      const point = this.#ecdh.generateKeys();
      return { 1: fields({ 1: 2, 3: -25, '-1': 1, '-2': point.subarray(1, 33), '-3': point.subarray(33) }) };
    }
    const [command, permissions] = this.options.pinUvAuthToken ? [9, 8] : [5, undefined];
    if (request.get(2) !== command || request.get(9) !== permissions) return 0x02;
    const z = this.#ecdh.computeSecret(Buffer.concat([Buffer.of(4), request.get(3).get(-2), request.get(3).get(-3)]));
    const first = this.protocol === 1;
    const key = first ? sha256(z) : Buffer.from(hkdfSync('sha256', z, Buffer.alloc(32), 'CTAP2 AES key', 32));
    const sealed = request.get(6);
    const iv = first ? Buffer.alloc(16) : sealed.subarray(0, 16);
    const hash = createDecipheriv('aes-256-cbc', key, iv)
      .setAutoPadding(false)
      .update(sealed.subarray(first ? 0 : 16));
    if (!hash.equals(sha256(this.pin).subarray(0, 16))) {
      this.wrongPins++;
      return 0x31;
    }
    this.#token = randomBytes(32);
    const ownIv = first ? iv : randomBytes(16);
    const token = createCipheriv('aes-256-cbc', key, ownIv).update(this.#token);
    return { 2: first ? token : Buffer.concat([ownIv, token]) };
  }

  #bio(request) {
    const [command, parameters] = [request.get(2), request.get(3)];
    if (command === 7) return { 2: 1, 3: 3, 8: 24 };
    if (command === 3) {
      this.#enrollment = undefined;
      return 0;
    }
    const signed = Buffer.concat([Buffer.of(1, command), parameters ? encode(parameters) : Buffer.of()]);
    const mac = createHmac('sha256', this.#token).update(signed).digest();
    if (request.get(4) !== this.protocol || !mac.subarray(0, 16 * this.protocol).equals(request.get(5))) return 0x33;
    const id = parameters && Buffer.from(parameters.get(1)).toString('hex');
    if (command === 1) this.#enrollment = { id: randomBytes(2).toString('hex'), left: 3 };
    if (command <= 2) return command === 1 || id === this.#enrollment?.id ? this.#touch() : 0x2c;
    if (command === 4) {
      const list = this.templates.map(({ id, name }) =>
        fields({ 1: Buffer.from(id, 'hex'), ...(name && { 2: name }) }),
      );
      return list.length ? { 7: list } : 0x2c;
    }
    const template = this.templates.find((stored) => stored.id === id);
    if (!template) return 0x2c;
    if (command === 5) template.name = parameters.get(2);
    else this.templates = this.templates.filter((stored) => stored !== template);
    return 0;
  }

  #touch() {
    const verdict = this.verdicts.shift();
    if (verdict === undefined) return undefined;
    const enrollment = this.#enrollment;
    if (verdict === 0 && --enrollment.left === 0) this.templates.push({ id: enrollment.id });
    return { 4: Buffer.from(enrollment.id, 'hex'), 5: verdict, 6: enrollment.left };
  }
}

/** Makes `node-hid` find this key, as hid:1050:0402. */
export function plugIn(nodeHid, key, afterWrite = () => {}) {
  nodeHid.devicesAsync = async () => [{ vendorId: 0x1050, productId: 0x0402, usagePage: 0xf1d0, path: 'simulated' }];
  nodeHid.HIDAsync.open = async () => ({
    async write(report) {
      key.write(report);
      afterWrite();
      return report.length;
    },
    read: async (milliseconds) => key.outbox.shift() ?? new Promise((resolve) => setTimeout(resolve, milliseconds)),
    close: async () => {},
  });
}
