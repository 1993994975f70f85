import { Command } from 'commander';
import { listSensors, startSensorsProcess } from '../../unit/sensors/sensors.ts';
import { driverOption, jsonOption } from '../options.ts';
import { answer, say, table } from '../output.ts';

export const command: Command = new Command('sensors')
  .description('list the sensors that are plugged in')
  .addOption(driverOption())
  .addOption(jsonOption())
  .action(async (flags: { driver?: string; json?: boolean }) => {
    const lister = await startSensorsProcess();
    const { driver } = flags;
    const asked = Promise.all([listSensors(lister, driver), driver && lister.remote.isStandIn(driver)]);
    const [sensors, isStandIn] = await asked.finally(() => lister.stop());
    if (isStandIn) say('A stand-in claims no device. It runs over any of these that gives pictures.');
    const rows = sensors.map(({ spec, name, supported }) => [spec, name, supported ? 'yes' : 'no']);
    const problems = sensors.flatMap(({ spec, problem }) => (problem ? [`\n${spec}: ${problem}`] : []));
    answer(flags, sensors, [table([['SENSOR', 'NAME', 'SUPPORTED'], ...rows]), ...problems].join('\n'));
  });
