// Wine shuts down when its last program ends, which unloads its drivers and costs the next test a start-up.
// So one program runs for as long as the tests do: this module, which ends when nobody reads its output.
import { missingForWine, spawnUnderWine } from '../../native-bridge/windows/wine.ts';

if (process.env.KEEPS_WINE) setInterval(() => process.stdout.write('\n'), 1000);

export async function setup() {
  if (process.platform === 'win32' || missingForWine()) return undefined;
  const keeper = await spawnUnderWine(import.meta.filename, { KEEPS_WINE: '1' });
  keeper.stdout.resume();
  return () => {
    keeper.kill('SIGKILL');
    // Wine's server outlives the program and holds its pipes, which would keep the test runner from ending.
    for (const pipe of keeper.stdio) pipe?.destroy();
  };
}
