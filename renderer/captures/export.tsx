import { Download } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { create } from 'zustand';
import type { ExportSummary } from '../../bench/export/export.ts';
import type { OutputFormat } from '../../formats/output-formats.ts';
import { messageOf } from '../../winbio/errors.ts';
import { bench, onBenchEvent } from '../connection.ts';
import { choosePath } from '../store/dialogs.ts';
import { reporting, tell } from '../store/messages.ts';
import { saveFile } from '../store/saving.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Checkbox, Segmented } from '../ui/fields.tsx';
import { FormatField, withExtension } from '../ui/format-field.tsx';
import { Callout, Progress } from '../ui/status.tsx';
import { counted, forWindow } from '../ui/words.ts';

type Target = 'file' | 'zip' | 'folder';

const TARGETS: [Target, string][] = [
  ['file', 'One file'],
  ['zip', 'Zip'],
  ['folder', 'Folder'],
];

/** `ids` are the captures that the dialog is open for. */
const useExport = create<{ ids?: number[]; format: OutputFormat }>(() => ({ format: 'bir' }));

export const askToExport = (ids: number[]): void => useExport.setState({ ids });

const close = (): void => useExport.setState({ ids: undefined });

function summarise({ path, captures, files, keptAsBir }: ExportSummary): string {
  const without = captures > files ? ` ${counted(captures - files, 'capture')} had no sample.` : '';
  const unconverted = keptAsBir ? ` ${counted(keptAsBir, 'BIR')} held no image to convert.` : '';
  return `Exported ${counted(files, 'file')} and the manifest to ${path}.${without}${unconverted}`;
}

async function send(target: Target, ids: number[], format: OutputFormat, overwrite: boolean): Promise<void> {
  if (target === 'file')
    return saveFile(withExtension(`capture-${ids[0]}`, format), (path) =>
      bench.saveCapture({ id: ids[0], format, path }),
    );
  if (target === 'zip' && !window.ridgebench)
    return saveFile('captures.zip', () => bench.downloadCaptures({ ids, format }));
  const isZip = target === 'zip';
  const chosen = await choosePath(
    isZip
      ? { kind: 'save', title: 'Export to a zip', defaultPath: 'captures.zip', extensions: ['zip'] }
      : { kind: 'folder', title: 'Export to a folder' },
  );
  if (!chosen) return;
  // The save dialog asked only about the name that it gave.
  const path = isZip && !/\.zip$/i.test(chosen) ? `${chosen}.zip` : chosen;
  const summary = await bench.exportCaptures({ ids, format, path, overwrite: isZip ? path === chosen : overwrite });
  if (summary) tell('good', summarise(summary));
}

function ExportForm({ ids }: { ids: number[] }): ReactElement {
  const { format } = useExport();
  const [target, setTarget] = useState<Target>(ids.length === 1 ? 'file' : 'zip');
  const [overwrite, setOverwrite] = useState(false);
  const [progress, setProgress] = useState<number>();
  const [problem, setProblem] = useState<string>();
  useEffect(() => onBenchEvent('exporting', ({ done, total }) => setProgress(done / total)), []);

  async function run(): Promise<void> {
    setProgress(0);
    setProblem(undefined);
    await send(target, ids, format, overwrite).then(close, (error) => setProblem(messageOf(error)));
    setProgress(undefined);
  }

  return (
    <Dialog
      title={`Export ${counted(ids.length, 'capture')}`}
      onClose={() => (progress === undefined ? close() : reporting(bench.cancelExport()))}
      action={{ label: 'Export', run, disabled: progress !== undefined }}
    >
      <FormatField value={format} onChange={(format) => useExport.setState({ format })} />
      <Segmented
        label="Export to"
        options={TARGETS.slice(ids.length === 1 ? 0 : 1)}
        value={target}
        onChange={setTarget}
      />
      <small>
        {format === 'bir' && 'A raw BIR is written exactly as the sensor adapter gave it. '}
        {target !== 'file' && 'A manifest in CSV and JSON lists each capture with its outcome and SHA-256.'}
      </small>
      {target === 'folder' && (
        <Checkbox label="Replace an earlier export there" value={overwrite} onChange={setOverwrite} />
      )}
      {progress !== undefined && <Progress label="Export" value={progress} />}
      <div role="alert">{problem && <Callout tone="bad">{forWindow(problem)}</Callout>}</div>
    </Dialog>
  );
}

export function ExportDialog(): ReactElement | null {
  const { ids } = useExport();
  return ids ? <ExportForm ids={ids} /> : null;
}

export function ExportButton({ ids }: { ids: number[] }): ReactElement {
  return <Button variant="quiet" icon={Download} label="Export this capture" onClick={() => askToExport(ids)} />;
}
