// The other slots of the later tables that a service calls. None has a reference page, so every rule is inferred.
import { NO_BYTES } from '../../../winbio/bytes.ts';
import { MAX_PRIVATE_TYPE_BYTES, WakeReason } from '../../../winbio/constants.ts';
import { failed, HR } from '../../../winbio/hresult.ts';
import { recordsOf } from '../../../winbio/result-set.ts';
import type { Overlapped } from '../../../winbio/wbdi.ts';
import { type Check, should } from '../check.ts';
import { E_NOTIMPL, holds, implemented, refuses, returns, S_OK, same, skipUnless } from '../expect.ts';
import { stocked } from '../records.ts';
import type { Rig } from '../rig.ts';
import { EVERYONE } from '../steps.ts';
import { AT_ONCE_MS, CROSSING_MS, signalledWithin } from '../tap.ts';

const ADAPTER_API = 'https://learn.microsoft.com/windows/win32/api/winbio_adapter';

function privateType(rig: Rig): Uint8Array {
  rig.needs('sensor', 'queryPrivateSensorType');
  const queried = rig.start().sensor.queryPrivateSensorType({ typeInfoBufferSize: MAX_PRIVATE_TYPE_BYTES });
  return returns(implemented(queried), S_OK).typeInfoBufferAddress ?? NO_BYTES;
}

/** Arms wake on touch with no finger on the sensor, and disarms it however `use` ends. */
async function armed(rig: Rig, use: (overlapped: Overlapped) => Promise<void>): Promise<void> {
  const { sensor } = rig.start();
  skipUnless(rig.announces('WAKE'), 'The sensor does not announce WINBIO_CAPABILITY_WAKE.');
  rig.needs('sensor', 'startNotifyWake', 'finishNotifyWake');
  await rig.fingers.lift();
  const { overlapped } = returns(sensor.startNotifyWake(), S_OK);
  holds(overlapped, 'an OVERLAPPED', 'none');
  try {
    holds(!(await signalledWithin(CROSSING_MS, overlapped)), 'a wait that is pending', 'it ended with no finger');
    await use(overlapped);
  } finally {
    if (!rig.watch.last('sensor', 'finishNotifyWake')) {
      sensor.cancel();
      if (await signalledWithin(AT_ONCE_MS, overlapped)) sensor.finishNotifyWake();
      else rig.known.stalls = true;
    }
  }
}

const checks = [
  should('sensor.query-private-sensor-type.bounds', 'The type is written within the room that was given.', (rig) => {
    const { length } = privateType(rig);
    skipUnless(length > 1, 'The type is too short not to fit.');
    const { outcome, overrun } = rig.probe('sensor', 'queryPrivateSensorType', { typeInfoBufferSize: length - 1 });
    holds(overrun.length === 0, `no more than ${length - 1} bytes written`, 'it wrote past the end');
    refuses(outcome);
  }),
  should('sensor.start-notify-wake.cancel', 'Wake on touch waits, and Cancel ends the wait.', (rig) =>
    armed(rig, async (overlapped) => {
      rig.pipeline.sensor.cancel();
      holds(await signalledWithin(AT_ONCE_MS, overlapped), 'a wait that has ended', 'it is still pending');
      const { hr, reason } = rig.pipeline.sensor.finishNotifyWake();
      holds(failed(hr) || reason !== WakeReason.TOUCH, 'no touch as the reason', 'WINBIO_WAKE_REASON_TOUCH');
    }),
  ),
  should('sensor.finish-notify-wake.touch', 'A touch ends the wait, and is given as the reason.', (rig) =>
    armed(rig, async (overlapped) => {
      rig.fingers.place(0, 0, { live: true });
      holds(await signalledWithin(rig.fingers.patienceMs, overlapped), 'a wait that has ended', 'it is still pending');
      same('Reason', returns(rig.pipeline.sensor.finishNotifyWake(), S_OK).reason, WakeReason.TOUCH);
    }),
  ),
  should('sensor.finish-notify-wake.unarmed', 'FinishNotifyWake fails when nothing was armed.', (rig) =>
    refuses(implemented(rig.start().sensor.finishNotifyWake()), HR.WINBIO_E_INVALID_DEVICE_STATE),
  ),
  should('engine.accept-private-sensor-type-info.accepts', "The engine takes its own sensor's type.", (rig) => {
    const typeInfoBufferAddress = privateType(rig);
    skipUnless(typeInfoBufferAddress.length, 'The sensor has no private type.');
    returns(rig.pipeline.engine.acceptPrivateSensorTypeInfo({ typeInfoBufferAddress }), [S_OK, E_NOTIMPL]);
  }),
  should('storage.notify-database-change.keeps', 'The notice is taken, and the records are as before.', (rig) => {
    const { storage } = rig.onChip ? rig.start() : stocked(rig);
    const count = (): number => [...recordsOf(storage, implemented(storage.queryBySubject(EVERYONE)))].length;
    const before = count();
    for (const recordsAdded of [true, false])
      returns(implemented(storage.notifyDatabaseChange({ recordsAdded })), S_OK);
    same('Records', count(), before);
  }),
];

export const laterSlotChecks = (suite: Check['suite']): Check[] =>
  checks
    .filter((check) => check.suite === suite)
    .map((check) => ({ ...check, page: `${ADAPTER_API}/ns-winbio_adapter-winbio_${suite}_interface` }));
