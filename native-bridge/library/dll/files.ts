// The hooks that lead a vendor's file calls to where the files are.
import { basename, dirname, join } from 'node:path';
import { HR } from '../../../winbio/hresult.ts';
import { GetModuleHandleW, GetProcAddress, INVALID_HANDLE_VALUE, kernel32 } from '../../windows/win32.ts';
import { dword } from '../memory.ts';
import type { Report } from '../surroundings.ts';
import type { Argument, Hook, Hooks } from './hook.ts';
import { isDevice, type Places } from './places.ts';
import { type Charset, inBothWidths, WIDE, wideResult } from './text.ts';

const GetShortPathNameW = kernel32('uint32 GetShortPathNameW(str16, void *, uint32)');

/** GENERIC_WRITE and _ALL, DELETE, and the rights to write data and attributes. */
const WRITE_ACCESS = 0x50010116;
const OPEN_EXISTING = 3;

/** Which arguments are paths, and what is done with each. */
type Uses = Record<number, 'read' | 'write'>;

const opening =
  (disposition: number) =>
  (args: bigint[]): Uses => ({
    0: dword(args[1]) & WRITE_ACCESS || dword(args[disposition]) !== OPEN_EXISTING ? 'write' : 'read',
  });

const all = (names: string, uses: Uses): Record<string, () => Uses> =>
  Object.fromEntries(names.split(' ').map((name) => [name, () => uses]));

const FUNCTIONS: Record<string, (args: bigint[]) => Uses> = {
  CreateFile: opening(4),
  ...all('GetFileAttributes GetFileAttributesEx FindFirstFile FindFirstFileEx', { 0: 'read' }),
  ...all('PathFileExists PathIsDirectory GetFileVersionInfo GetFileVersionInfoSize', { 0: 'read' }),
  ...all('SetDllDirectory SetCurrentDirectory', { 0: 'read' }),
  ...all('GetPrivateProfileInt GetPrivateProfileSection', { 3: 'read' }),
  ...all('GetPrivateProfileString', { 5: 'read' }),
  ...all('WritePrivateProfileString', { 3: 'write' }),
  ...all('CreateDirectory RemoveDirectory DeleteFile SetFileAttributes', { 0: 'write' }),
  ...all('SHCreateDirectoryEx', { 1: 'write' }),
  ...all('CopyFile CopyFileEx', { 0: 'read', 1: 'write' }),
  ...all('MoveFile MoveFileEx ReplaceFile', { 0: 'write', 1: 'write' }),
};

/** A folder whose name the code page lacks may have a short name that will do. */
export function encodePath(path: string, charset: Charset): Uint8Array | undefined {
  const short = (long: string): string =>
    wideResult((buffer, length) => GetShortPathNameW(long, buffer, length)) || long;
  return charset.encode(path) ?? charset.encode(join(short(dirname(path)), basename(path)));
}

export function fileHooks(places: Places, report: Report): Hooks {
  const createFileW = GetProcAddress(GetModuleHandleW('kernel32.dll'), 'CreateFileW');
  const announced = new Set<string>();

  function placeOf(name: string, file: string, use: Uses[number], home?: string): string {
    if (use === 'read') {
      const found = places.find(file, home);
      if (!found) report(name, { file }, { hr: HR.ERROR_FILE_NOT_FOUND });
      return found ?? file;
    }
    const writtenTo = places.forWriting(file, home);
    if (writtenTo !== file && !announced.has(writtenTo)) report(name, { file, writtenTo }, { hr: HR.S_OK });
    announced.add(writtenTo);
    return writtenTo;
  }

  const hookOf = (usesOf: (args: bigint[]) => Uses, charset: Charset, name: string): Hook =>
    function* (args, home) {
      const changed: Argument[] = [...args];
      let target: bigint | undefined;
      for (const [at, use] of Object.entries(usesOf(args))) {
        const file = charset.read(args[Number(at)]);
        if (!file || places.isDatabase(file) || (isDevice(file) && !name.startsWith('CreateFile'))) continue;
        const place = isDevice(file) ? file : placeOf(name, file, use, home);
        // The wide form takes any name.
        if (name === 'CreateFileA') target = createFileW;
        if (place !== file || target)
          changed[Number(at)] = encodePath(place, target ? WIDE : charset) ?? args[Number(at)];
        if (!name.startsWith('CreateFile') || (use === 'read' && !isDevice(file))) continue;
        const opened = yield { target, args: changed };
        if (opened.result === INVALID_HANDLE_VALUE && [2, 3].includes(opened.error))
          report(name, { file }, { hr: HR.ERROR_FILE_NOT_FOUND });
        return opened;
      }
      return changed.some((arg, i) => arg !== args[i]) ? yield { target, args: changed } : undefined;
    };

  return { ...inBothWidths(FUNCTIONS, hookOf), CreateFile2: hookOf(opening(3), WIDE, 'CreateFile2') };
}
