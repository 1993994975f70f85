import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { authorizationFor } from '../../engine/adapter/authorization.ts';
import { capitalise, SLOTS } from '../../winbio/adapters.ts';
import { encodeImageBir } from '../../winbio/bir.ts';
import { fromHex, toHex } from '../../winbio/bytes.ts';
import * as constants from '../../winbio/constants.ts';
import { HR, hresultName } from '../../winbio/hresult.ts';
import { parseIdentity, WILDCARD } from '../../winbio/identity.ts';
import * as layouts from '../../winbio/layouts.ts';
import { rejectDetailName } from '../../winbio/reject-detail.ts';
import { u32 } from '../../winbio/struct.ts';
import * as wbdi from '../../winbio/wbdi.ts';
import { needShared } from '../support/needs.ts';

const facts = (context) => JSON.parse(readFileSync(needShared(context, 'wbf/facts.json'), 'utf8'));

test("every struct has the SDK's size and offsets", (context) => {
  const { structs } = facts(context);
  const ours = Object.values({ ...layouts, ...wbdi }).filter(
    (layout) => layout.fields && layout !== layouts.TABLE_HEADER,
  );
  expect(ours.length).toBeGreaterThan(20);
  for (const { name, size, fields } of ours) {
    expect(size, name).toBe(structs[name].size);
    for (const field of fields) {
      const theirs = structs[name].fields.filter((other) =>
        field.name === 'dataSize'
          ? other.type === 'WINBIO_DATA'
          : other.name.split('.').at(-1) === capitalise(field.name),
      );
      expect(
        theirs.map(({ offset }) => offset),
        `${name}.${field.name}`,
      ).toContain(field.offset);
    }
  }
});

test("every table has the SDK's slots, versions and parameters", (context) => {
  const { interfaces } = facts(context);
  for (const [kind, slots] of Object.entries(SLOTS)) {
    const theirs = interfaces[`WINBIO_${kind.toUpperCase()}_INTERFACE`].slots;
    expect(Object.entries(slots).map(([name, { since }]) => [capitalise(name), `${since}.0`])).toEqual(
      theirs.map(({ name, since }) => [name, since]),
    );
    for (const [i, { params }] of Object.values(slots).entries()) {
      if (!params) continue;
      const expected = theirs[i].params.slice(1).map(({ name, dir }) => [name, dir]);
      expect(Object.entries(params).map(([name, { direction }]) => [capitalise(name), direction])).toEqual(expected);
    }
  }
});

test("codes and constants have the SDK's names and values", (context) => {
  const all = facts(context).constants;
  for (const [name, code] of Object.entries(all.hresults)) expect(hresultName(Number(code))).toBe(name);
  for (const [name, code] of Object.entries(HR))
    if (/^[SE]_/.test(name)) expect(code).toBe(Number(all.genericHresults[name]));
  for (const [name, detail] of Object.entries(all.rejectDetails)) expect(rejectDetailName(detail)).toBe(name);
  for (const code of Object.values(wbdi.Ioctl)) expect(Number(all.ioctls[wbdi.ioctlName(code)])).toBe(code);
  for (const [name, bit] of Object.entries(constants.Purpose)) expect(all.purposes[`WINBIO_PURPOSE_${name}`]).toBe(bit);
  for (const [name, bit] of Object.entries(constants.DataFlag))
    expect(all.dataFlags[`WINBIO_DATA_FLAG_${name}`]).toBe(bit);
  for (const [name, bit] of Object.entries(constants.Capability))
    expect(all.capabilities[`WINBIO_CAPABILITY_${name}`]).toBe(bit);
  expect(u32.decode(WILDCARD.value)).toBe(all.other.WINBIO_IDENTITY_WILDCARD);
});

test('the three test vectors are met byte for byte', (context) => {
  const { bir4x2, captureParameters, secureIdentify } = facts(context).vectors;
  const image = { width: 4, height: 2, pixels: fromHex('1020304050607080'), dpi: 500 };
  const purpose = constants.Purpose.IDENTIFY;
  expect(toHex(encodeImageBir(image, { purpose, subFactor: 2 }))).toBe(bir4x2.hex);
  const parameters = { purpose, format: constants.ANSI_381_FORMAT, flags: constants.DataFlag.RAW };
  expect(toHex(wbdi.encodePayload(wbdi.CAPTURE_PARAMETERS, parameters))).toBe(captureParameters.hex);
  const { key, nonce, sid, sidBytes, authorization } = secureIdentify;
  expect(toHex(parseIdentity(sid).value)).toBe(sidBytes);
  expect(toHex(authorizationFor(fromHex(key), fromHex(nonce), parseIdentity(sid)))).toBe(authorization);
});
