import { once } from 'node:events';
import { Command } from 'commander';
import { createBench } from '../../bench/api/index.ts';
import { interruption } from '../interrupt.ts';
import { dbOption, jsonOption, wholeNumberBetween } from '../options.ts';
import { answer, say } from '../output.ts';
import { serve } from '../server.ts';

export async function serveUntilInterrupted(flags: { port?: number; db?: string; json?: boolean }): Promise<void> {
  const interrupted = once(interruption(), 'abort');
  const bench = createBench({ db: flags.db });
  try {
    const server = await serve(bench, flags.port ?? 0);
    say('Open this address in a browser on this machine, or through an SSH tunnel. Ctrl-C ends it.');
    answer(flags, { url: server.url }, server.url);
    await interrupted;
    server.close();
  } finally {
    await bench.close();
  }
}

export const command: Command = new Command('serve')
  .description('show the bench in a browser')
  .option('--port <n>', 'the port on 127.0.0.1 (default: any free one)', wholeNumberBetween(0, 65_535))
  .addOption(dbOption())
  .addOption(jsonOption())
  .action(serveUntilInterrupted);
