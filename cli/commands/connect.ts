import { Command } from 'commander';
import { CONNECTION } from '../../system/files/output-kinds.ts';
import { type Output, writeFileSafely } from '../../system/files/write.ts';
import { connectionText } from '../connection.ts';
import { type UnitFlags, withUnitOptions } from '../options.ts';
import { answer, ExitStatus } from '../output.ts';
import { outputOption } from '../outputs.ts';
import { withUnit } from '../with-unit.ts';

export const command: Command = withUnitOptions(
  new Command('connect')
    .description('make a secure connection to a match-on-chip sensor, and judge each step')
    .addOption(outputOption('--out <file>', "save the sensor's reply, which inspect opens", { kind: CONNECTION })),
).action(async ({ out, ...flags }: UnitFlags & { out?: Output }) => {
  const { connectionData, ...attempt } = await withUnit(flags, [], (unit) => unit.connect());
  if (out && connectionData) writeFileSafely(out, connectionData);
  const steps = attempt.connection ? `${connectionText(attempt.connection)}\n\n` : '';
  answer(flags, attempt, `${steps}The secure connection is ${attempt.ok ? 'accepted' : 'refused'}.`);
  if (!attempt.ok) process.exitCode = ExitStatus.NEGATIVE;
});
