import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { probe } from '../../../native-bridge/library/abi.ts';
import { loadAdapters } from '../../../native-bridge/library/index.ts';
import { ADAPTER_KINDS, SLOTS } from '../../../winbio/adapters.ts';
import { HR } from '../../../winbio/hresult.ts';
import { identity, sizeT } from '../../../winbio/struct.ts';
import { changedAdapter } from '../../support/native.ts';

const CAPACITY = 2000;

const bytes = fc.uint8Array({ maxLength: 40 });
/** Whatever random bytes decode to, once they have been through the codec. */
const decodedOf = (type) =>
  type === sizeT || type.name.endsWith('PARAMETERS')
    ? fc.nat().map((size) => (type === sizeT ? size : { size, subFactor: size % 256 }))
    : fc.uint8Array({ minLength: type.size, maxLength: type.size }).map(type.decode);

function arbitraryOf({ passing, type }) {
  if (passing === 'capacity') return fc.constant(CAPACITY);
  if (passing === 'sized') return bytes.map((rest) => Uint8Array.of(4 + rest.length, 0, 0, 0, ...rest));
  if (passing === 'text') return fc.string({ unit: 'grapheme' });
  if (passing === 'value' || passing === 'pointer') return decodedOf(type);
  if (passing !== 'record') return type ? fc.array(decodedOf(type)) : bytes;
  return fc.record({
    identity: decodedOf(identity),
    subFactor: fc.nat(255),
    indexVector: fc.array(fc.nat()),
    templateBlob: bytes,
    payloadBlob: bytes,
  });
}

const valuesOf = (params, direction) =>
  fc.record(
    Object.fromEntries(
      Object.entries(params)
        .filter(([, param]) => param.direction === direction && !['length', 'overlapped'].includes(param.passing))
        .map(([name, param]) => [name, arbitraryOf(param)]),
    ),
  );

const described = ADAPTER_KINDS.flatMap((kind) =>
  Object.entries(SLOTS[kind]).flatMap(([slot, { params }]) =>
    params && !params.overlapped ? [{ kind, slot, params }] : [],
  ),
);

test('the inputs and outputs of every slot come through C unchanged', async () => {
  const pipeline = {};
  const { native } = loadAdapters({}, pipeline);
  for (const { kind, slot, params } of described) {
    const property = fc.property(valuesOf(params, 'in'), valuesOf(params, 'out'), (inputs, outputs) => {
      // A byte that equals the probe's fill cannot be told from one that was not written.
      fc.pre(outputs.subFactor !== 0xa5);
      let received;
      pipeline[kind] = {
        [slot](args) {
          received = args;
          return { hr: HR.S_OK, ...outputs };
        },
      };
      const { outcome, overrun, changed } = probe(native, kind, slot, inputs);
      expect(received).toEqual(inputs);
      // Nothing is written for an empty array, so a probe has no such output.
      const unwritten = Object.keys(outputs).filter(
        (name) => params[name].passing === 'array' && !outputs[name].length,
      );
      expect({ ...Object.fromEntries(unwritten.map((name) => [name, outputs[name]])), ...outcome }).toMatchObject({
        hr: HR.S_OK,
        ...outputs,
      });
      expect([...overrun, ...changed]).toEqual([]);
    });
    await fc.assert(property, { numRuns: 10 });
  }
});

test('a NULL pointer or an output that does not fit never reaches memory through our adapters', () => {
  const engine = { controlUnit: () => ({ hr: HR.S_OK, receiveBuffer: new Uint8Array(9) }) };
  const { native } = loadAdapters({}, { engine });
  const request = { controlCode: 1, sendBuffer: Uint8Array.of(1), receiveBufferSize: 8 };
  for (const name of ['pipeline', 'sendBuffer', 'receiveBuffer', 'receiveDataSize', 'operationStatus'])
    expect(probe(native, 'engine', 'controlUnit', request, { [name]: 0n }).outcome.hr).toBe(HR.E_POINTER);
  expect(probe(native, 'engine', 'controlUnit', request)).toMatchObject({
    outcome: { hr: HR.E_NOT_SUFFICIENT_BUFFER, receiveDataSize: 9 },
    overrun: [],
  });
});

test("a probe sees a vendor's overrun, changed input, unwritten output and kept pointer", async (context) => {
  const source = `
    static UCHAR *kept;
    static HRESULT Sloppy(WINBIO_PIPELINE *p, ULONG code, UCHAR *in, SIZE_T inSize, UCHAR *out, SIZE_T room, SIZE_T *size, ULONG *status) {
      (kept = in)[0] = 7;
      memset(out, 1, (*size = room) + 1);
      return S_OK;
    }
    static HRESULT Lend(WINBIO_PIPELINE *p, UCHAR **hash, SIZE_T *size) { *hash = kept, *size = 2; return S_OK; }`;
  const change = 'table.ControlUnit = Sloppy; table.GetEnrollmentHash = Lend;';
  const pipeline = {};
  const { native, adapters } = loadAdapters(
    { engine: await changedAdapter(context, 'engine', { source, change }) },
    pipeline,
  );
  Object.assign(pipeline, adapters);
  expect([native.get('engineContext'), native.get('engineHandle')]).toEqual([0n, 2n ** 64n - 1n]);

  const request = { controlCode: 1, sendBuffer: Uint8Array.of(1, 2), receiveBufferSize: 3 };
  const sloppy = probe(native, 'engine', 'controlUnit', request);
  expect(sloppy).toMatchObject({ overrun: ['receiveBuffer'], changed: ['sendBuffer'] });
  expect(sloppy.outcome).toEqual({ hr: HR.S_OK, receiveBuffer: Uint8Array.of(1, 1, 1), receiveDataSize: 3 });
  const lent = probe(native, 'engine', 'getEnrollmentHash');
  sloppy.poisonInputs();
  expect([lent.outcome.hashValue, lent.reread().hashValue]).toEqual([Uint8Array.of(7, 2), Uint8Array.of(0xa5, 0xa5)]);
  expect(adapters.engine.controlUnit(request)).toEqual({
    hr: HR.E_UNEXPECTED,
    cause: expect.stringContaining('receiveBuffer'),
  });
});
