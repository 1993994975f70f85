import { InputError } from '../winbio/errors.ts';

/** A FIDO2 key's PIN. It is never a flag, which other users could read in the list of processes. */
export async function pinFor(sensor: string | undefined): Promise<string | undefined> {
  if (!sensor?.startsWith('hid:')) return undefined;
  if (process.env.RIDGEBENCH_PIN || !process.stdin.isTTY) return process.env.RIDGEBENCH_PIN;
  const [{ createInterface }, { Writable }] = await Promise.all([
    import('node:readline/promises'),
    import('node:stream'),
  ]);
  process.stderr.write("The key's PIN (leave it empty if there is none): ");
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const prompt = createInterface({ input: process.stdin, output: unseen, terminal: true });
  try {
    return (await prompt.question('')) || undefined;
  } catch {
    throw new InputError('No PIN was given.');
  } finally {
    prompt.close();
    process.stderr.write('\n');
  }
}
