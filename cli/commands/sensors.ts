import { Command } from 'commander';
import { listSensors, startSensorsProcess } from '../../unit/sensors/sensors.ts';
import { driverOption, jsonOption } from '../options.ts';
import { answer, table } from '../output.ts';

export const command: Command = new Command('sensors')
  .description('list the sensors that are plugged in')
  .addOption(driverOption())
  .addOption(jsonOption())
  .action(async (flags: { driver?: string; json?: boolean }) => {
    const lister = await startSensorsProcess();
    const sensors = await listSensors(lister, flags.driver).finally(() => lister.stop());
    const rows = sensors.map(({ spec, name, supported }) => [spec, name, supported ? 'yes' : 'no']);
    const problems = sensors.flatMap(({ spec, problem }) => (problem ? [`\n${spec}: ${problem}`] : []));
    answer(flags, sensors, [table([['SENSOR', 'NAME', 'SUPPORTED'], ...rows]), ...problems].join('\n'));
  });
