import { Fault } from '../../../winbio/errors.ts';
import { hresultFromWin32, hresultMeaning } from '../../../winbio/hresult.ts';
import type { Copy } from './copies.ts';
import type { Steps } from './hook.ts';
import type { SystemLoader } from './libraries.ts';

const BLOCKED =
  'The bench asks for no signature, so this is a policy of the machine, such as Smart App Control, App Control for Business or AppLocker. Use a machine without it, or have it allow the temporary folder';

const REASONS: Record<number, string | undefined> = {
  577: `Windows could not verify its signature (error 577). ${BLOCKED}`,
  998: 'its DllMain or a constructor crashed',
  1114: 'its DllMain failed',
  1260: `Windows blocked it (error 1260). ${BLOCKED}`,
  4551: `Windows blocked it (error 4551). ${BLOCKED}`,
};

/** Dependencies come first, so that the one to blame is named and not the DLL that needs it. */
function allImports(copy: Copy, seen = new Set<Copy>()): Copy['imports'] {
  if (seen.has(copy)) return [];
  seen.add(copy);
  return [...copy.imports.flatMap((one) => (one.copy ? allImports(one.copy, seen) : [])), ...copy.imports];
}

/** Says why the library that the user knows as `path` did not load. */
export function* explain(system: SystemLoader, path: string, copy: Copy, error: number): Steps<Fault> {
  if (REASONS[error]) return new Fault(`${path} could not be loaded: ${REASONS[error]}.`);
  for (const { library, name, copy: beside } of allImports(copy)) {
    const { result: module } = yield* beside ? system.load(beside.path) : system.load(library, 0n);
    if (!module && beside)
      return new Fault(`${path} needs ${library}, and the one beside it cannot be loaded. Is it a 64-bit DLL?`);
    if (!module)
      return new Fault(`${path} has a missing dependency: ${library} was not found. Put it beside the adapter.`);
    if (name && !(yield* system.addressIn(module, name)))
      return new Fault(`${path} has a missing dependency: ${library} lacks ${name}.`);
  }
  return new Fault(`${path} could not be loaded, and may be damaged. ${hresultMeaning(hresultFromWin32(error))}`);
}
