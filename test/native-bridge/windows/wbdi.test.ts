import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cli } from '../../support/cli.ts';
import { exampleAdapter, needRunner } from '../../support/native.ts';
import { root } from '../../support/needs.ts';
import { scratch } from '../../support/scratch.ts';
import { openTestUnit } from '../../support/units.ts';
import { device, runModule, SAMPLE, startDriver, windows } from './kernel-driver.ts';

test('a kernel driver serves captures and cancels, to our sensor adapter and to a DLL', async (context) => {
  await startDriver(context);
  const out = join(scratch(), 'sample.bir');
  expect(await cli(['capture', '--sensor', device('TOUCHED'), '--out', out])).toMatchObject({ status: 0 });
  expect(new Uint8Array(readFileSync(out))).toEqual(SAMPLE);

  for (const sensorAdapter of [undefined, await exampleAdapter(context, 'sensor', 'dll')]) {
    const { unit } = await openTestUnit({ sensor: device('TOUCHED'), sensorAdapter });
    expect(unit.info.device.model).toBe('Kernel sensor');
    await unit.beginEnrollment({ identity: 'Ann', finger: 2 });
    await unit.enrollSample();
    await unit.commitEnrollment();
    expect(await unit.identify()).toMatchObject({ identity: 'Ann' });
    await unit.close();

    let abort;
    const onWaiting = () => abort.abort();
    const { unit: idle } = await openTestUnit({ sensor: device('UNTOUCHED'), sensorAdapter }, { onWaiting });
    // The driver would be busy the second time, had the first cancel not reached it.
    for (let i = 0; i < 2; i++) {
      abort = new AbortController();
      expect(await idle.identify({ signal: abort.signal })).toMatchObject({ result: 'WINBIO_E_CANCELED' });
    }

    await idle.close();
  }
});

// Wine ignores a driver's refusal to open. A folder and a file that is held give the same two errors.
test('explains a device that is absent, denied or in use', async (context) => {
  needRunner(context, 'dll');
  const folder = `Z:${scratch()}`;
  const held = `${folder}/held`;
  await runModule(
    `import { openSync } from 'node:fs'; console.log(openSync(${JSON.stringify(held)}, 'w')); setTimeout(() => {}, 60_000);`,
  );
  await expect(openTestUnit({ sensor: device('ABSENT') })).rejects.toThrow(/was not found/);
  await expect(openTestUnit({ sensor: `wbdi:${folder}` })).rejects.toThrow(/access is denied.*administrator/);
  await expect(openTestUnit({ sensor: `wbdi:${held}` })).rejects.toThrow(/in use.*net stop WbioSrvc/);
});

test('lists the biometric device interfaces that are present', async (context) => {
  needRunner(context, 'dll');
  const control = 'HKEY_LOCAL_MACHINE\\System\\CurrentControlSet';
  const guid = '{e2b5183a-99ea-4cc3-ad6b-80ca8d715b80}';
  const interfaces = `${control}\\Control\\DeviceClasses\\${guid}`;
  const keys = [interfaces, `${control}\\Enum\\ROOT\\BIOMETRIC`];
  const entries = [1, 0].flatMap((linked) => {
    const instance = `ROOT#BIOMETRIC#000${linked}#${guid}`;
    return [
      `[${keys[1]}\\000${linked}]`,
      '"ClassGUID"="{53d29ef7-377c-4d14-864b-eb3a85769359}"',
      '"DeviceDesc"="Mark I"',
      `[${interfaces}\\##?#${instance}]`,
      `"DeviceInstance"="ROOT\\\\BIOMETRIC\\\\000${linked}"`,
      `[${interfaces}\\##?#${instance}\\#]`,
      `"SymbolicLink"="\\\\\\\\?\\\\${instance}"`,
      `[${interfaces}\\##?#${instance}\\#\\Control]`,
      `"Linked"=dword:${linked}`,
    ];
  });
  const file = join(scratch(), 'devices.reg');
  writeFileSync(file, ['REGEDIT4', ...entries, ''].join('\r\n'));
  await windows('reg', 'import', `Z:${file}`);
  onTestFinished(() => Promise.all(keys.map((key) => windows('reg', 'delete', key, '/f'))));
  const listed = await runModule(`
    import { listWbdiDevices } from 'file:///Z:${root}native-bridge/windows/index.ts';
    console.log(JSON.stringify(listWbdiDevices()));`);
  expect(JSON.parse(listed.toLowerCase())).toEqual([{ path: `\\\\?\\root#biometric#0001#${guid}`, name: 'mark i' }]);
});
