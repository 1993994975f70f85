// The command line's entry point. It imports little, so that a unit's process can load while the command does.
import { launchAhead } from '../unit/handle/launch.ts';

const args = process.argv.slice(2);
const dismiss = /^(capture|enroll|identify|verify)$/i.test(args[0]) ? await launchAhead() : undefined;
const { runCommand } = await import('./program.ts');
await runCommand(args);
dismiss?.();
