import { describe, expect, test } from 'vitest';
import { conform } from '../../conformance/run.ts';
import { ADAPTER_FAULTS } from './adapter-faults.ts';
import { DEVICE_FAULTS } from './device-faults.ts';
import { planted, plantInDevice } from './plant.ts';

const changes = ADAPTER_FAULTS.map(({ change }) => change);

async function expectCaught(unit, { id, says }) {
  const { ok, checks } = await conform({ ...unit, sensor: 'virtual:size=96x96' }, { checks: [id] });
  const [{ basis, status, expected, actual, calls }] = checks;
  expect(checks[0]).toMatchObject({ id, status: basis === 'stated' ? 'failed' : 'warned' });
  expect(`${expected}, and got: ${actual}`).toMatch(says);
  expect(ok).toBe(status === 'warned');
  // Only what is wrong with a table is seen without a call.
  expect(calls.length > 0).toBe(!id.includes('query-interface'));
}

describe('in an adapter', () => {
  test.for(ADAPTER_FAULTS)('$name is caught by $id', async (fault, context) =>
    expectCaught({ adapter: await planted(context, changes, fault.change) }, fault),
  );

  test.for(
    ADAPTER_FAULTS.filter(({ name }) => /crash on a match|into the stack|never freed|each activation opens/.test(name)),
  )('$name is caught in a DLL', async (fault, context) =>
    expectCaught({ adapter: await planted(context, changes, fault.change, 'dll') }, fault),
  );
});

describe('in a device', () => {
  test.for(DEVICE_FAULTS)('$name is caught by $id', (fault) => {
    plantInDevice(fault.name);
    return expectCaught({}, fault);
  });
});
