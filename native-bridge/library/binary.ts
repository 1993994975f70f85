// What a library's file says about itself, before anything of it is loaded.

import { readFileSync } from 'node:fs';
import { InputError, messageOf } from '../../winbio/errors.ts';
import { peHeader } from './dll/pe.ts';

export interface Library {
  /** 0 when there is no such export. */
  symbol(name: string): bigint;
}

export type BinaryFormat = 'DLL' | 'Linux shared object' | 'macOS library';

export interface Binary {
  bytes: Buffer;
  format: BinaryFormat;
  /** As `process.arch` spells it. Absent for a macOS library that holds several. */
  arch?: string;
}

const PE_MACHINES: Record<number, string> = { 332: 'ia32', 34404: 'x64', 448: 'arm', 452: 'arm', 43620: 'arm64' };
const ELF_MACHINES: Record<number, string> = { 3: 'ia32', 62: 'x64', 40: 'arm', 183: 'arm64' };
const MACH_MACHINES: Record<number, string> = { 7: 'ia32', 16777223: 'x64', 12: 'arm', 16777228: 'arm64' };
const ARCH_NAMES: Record<string, string> = { ia32: '32-bit x86', x64: '64-bit x64', arm: '32-bit ARM', arm64: 'ARM64' };

function identify(bytes: Buffer): Omit<Binary, 'bytes'> | undefined {
  if (bytes.length < 64) return undefined;
  const magic = bytes.toString('hex', 0, 4);
  const of = (machines: Record<number, string>, machine: number): string =>
    machines[machine] ?? `processor type 0x${machine.toString(16)}`;
  if (magic === '7f454c46') return { format: 'Linux shared object', arch: of(ELF_MACHINES, bytes.readUInt16LE(18)) };
  if (magic === 'cffaedfe' || magic === 'cefaedfe')
    return { format: 'macOS library', arch: of(MACH_MACHINES, bytes.readUInt32LE(4)) };
  if (magic === 'cafebabe') return { format: 'macOS library' };
  const pe = peHeader(bytes);
  if (magic.startsWith('4d5a') && pe + 6 <= bytes.length && bytes.toString('latin1', pe, pe + 4) === 'PE\0\0')
    return { format: 'DLL', arch: of(PE_MACHINES, bytes.readUInt16LE(pe + 4)) };
  return undefined;
}

/** Refuses a file that is no library, or one for another processor. */
export function readBinary(path: string): Binary {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') throw new InputError(`The adapter library ${path} was not found: there is no such file.`);
    if (code === 'EISDIR') throw new InputError(`${path} is a folder. Name the adapter library in it.`);
    throw new InputError(`The adapter library ${path} cannot be read: ${messageOf(error)}`);
  }
  const facts = identify(bytes);
  if (!facts) throw new InputError(`${path} is not a library: it is neither a DLL nor a shared object.`);
  // The stubs that relay a DLL's calls are x64 code.
  if (facts.format === 'DLL' && process.platform === 'win32' && process.arch !== 'x64')
    throw new InputError(
      `This build of Ridgebench is for ${ARCH_NAMES[process.arch]}, and cannot run adapter DLLs. Use its x64 build or an x64 Node, which Windows on ARM runs too, with the x64 build of ${path}.`,
    );
  const wanted = facts.format === 'DLL' ? 'x64' : process.arch;
  if (facts.arch && facts.arch !== wanted)
    throw new InputError(
      `${path} is built for ${ARCH_NAMES[facts.arch] ?? facts.arch}. Build it for ${ARCH_NAMES[wanted]}.`,
    );
  return { bytes, ...facts };
}
