import { Fault, messageOf } from '../winbio/errors.ts';
import { HR, type Hresult } from '../winbio/hresult.ts';

const EXPLANATIONS: [code: RegExp, hr: Hresult, explanation: string][] = [
  [/FULL|ENOSPC|EDQUOT/, HR.WINBIO_E_DATABASE_FULL, 'cannot grow, because its disk is full. Nothing was changed.'],
  [
    /READONLY|EROFS|EACCES|EPERM|PERM/,
    HR.WINBIO_E_DATABASE_WRITE_ERROR,
    'or its folder is read-only. Nothing was changed.',
  ],
  [/NOTADB/, HR.WINBIO_E_DATABASE_CANT_OPEN, 'is not a Ridgebench database. It was left as it is.'],
  [
    /CORRUPT/,
    HR.WINBIO_E_DATABASE_CORRUPTED,
    'is damaged. It was left as it is: restore a copy, or choose another file.',
  ],
  [/BUSY|LOCKED/, HR.WINBIO_E_DATABASE_LOCKED, 'is locked by another program. Try again when that has finished.'],
  [
    /CANTOPEN|ENOTDIR|EEXIST|EISDIR/,
    HR.WINBIO_E_DATABASE_CANT_OPEN,
    'cannot be opened. Check that the path names a file that you may read.',
  ],
  [
    /IOERR_(WRITE|FSYNC|TRUNCATE)/,
    HR.WINBIO_E_DATABASE_WRITE_ERROR,
    'could not be written: its disk failed, or it has reached a size limit. Nothing was changed.',
  ],
];

/** Turns an error from SQLite or the file system into a message that names the file and the cause. */
export function databaseFault(path: string, error: unknown): Fault {
  if (error instanceof Fault) return error;
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  const [, hr, explanation] = EXPLANATIONS.find(([pattern]) => pattern.test(code)) ?? [];
  return new Fault(
    `The database ${path} ${explanation ?? `could not be used: ${messageOf(error)}.`}`,
    hr ?? HR.WINBIO_E_DATABASE_READ_ERROR,
  );
}
