import { ClipboardPaste, Download, FileQuestionMark, FileSearch, FolderOpen } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import type { Source } from '../../bench/api/inspector.ts';
import type { OutputFormat } from '../../formats/output-formats.ts';
import { bench } from '../connection.ts';
import { saveFile } from '../store/saving.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Field, NumberField } from '../ui/fields.tsx';
import { FormatField, withExtension } from '../ui/format-field.tsx';
import { Empty, Panel, Screen } from '../ui/layout.tsx';
import { fileName } from '../ui/words.ts';
import { Content } from './content.tsx';
import { Bytes, Fields, Findings } from './fields.tsx';
import { chooseFile, inspect, inspectText, useInspector } from './store.ts';

function PasteDialog({ onClose }: { onClose(): void }): ReactElement {
  const [text, setText] = useState('');
  const run = (): void => void inspectText(text).then(onClose);
  return (
    <Dialog title="Paste a hex dump" onClose={onClose} action={{ label: 'Inspect', run, disabled: !text.trim() }} wide>
      <Field label="Hex dump" hint="From a debugger or xxd, or bare bytes. Addresses and the text column are left out.">
        {(link) => (
          <textarea
            className="mono"
            rows={14}
            value={text}
            onChange={({ target }) => setText(target.value)}
            {...link}
          />
        )}
      </Field>
    </Dialog>
  );
}

function SaveDialog({ source, onClose }: { source: Source; onClose(): void }): ReactElement {
  const { inspection, view } = useInspector();
  const [format, setFormat] = useState<OutputFormat>(inspection?.minutiae.length ? 'iso19794-2' : 'png');
  const hasSeveral = inspection && inspection.images.length + inspection.minutiae.length > 1;
  function run(): void {
    onClose();
    const name = withExtension(fileName(source.name).replace(/\.\w+$/, ''), format);
    void saveFile(name, (path) => bench.convert({ source, format, view: hasSeveral ? view + 1 : undefined, path }));
  }
  return (
    <Dialog title="Save in another format" onClose={onClose} action={{ label: 'Save', run }}>
      <FormatField value={format} onChange={setFormat} />
    </Dialog>
  );
}

function Unreadable({ source, error }: { source: Source; error: string }): ReactElement {
  const [width, setWidth] = useState(source.raw?.width);
  const [height, setHeight] = useState(source.raw?.height);
  const asPixels = (
    <div className="stack">
      <div className="columns">
        <NumberField label="Width" min={1} value={width} onChange={setWidth} />
        <NumberField label="Height" min={1} value={height} onChange={setHeight} />
      </div>
      <Button
        disabled={!width || !height}
        onClick={() => width && height && inspect({ ...source, raw: { width, height } })}
      >
        Read it as raw pixels of this size
      </Button>
    </div>
  );
  return (
    <Empty icon={FileQuestionMark} title="This cannot be read" actions={asPixels}>
      {error}
    </Empty>
  );
}

function onPaste({ target, clipboardData }: ClipboardEvent): void {
  const text = clipboardData?.getData('text');
  if (text && !(target instanceof Element && target.closest('input, textarea'))) void inspectText(text);
}

export function InspectScreen(): ReactElement {
  const { source, inspection, error } = useInspector();
  const [dialog, setDialog] = useState<'paste' | 'save'>();
  const close = (): void => setDialog(undefined);
  useEffect(() => {
    addEventListener('paste', onPaste);
    return () => removeEventListener('paste', onPaste);
  }, []);
  const actions = (
    <>
      <Button icon={ClipboardPaste} onClick={() => setDialog('paste')}>
        Paste hex…
      </Button>
      <Button icon={Download} disabled={!inspection} onClick={() => setDialog('save')}>
        Save as…
      </Button>
      <Button variant="primary" icon={FolderOpen} onClick={chooseFile}>
        Open…
      </Button>
    </>
  );
  const summary = [source && fileName(source.name), inspection?.format, inspection?.isHexDump && 'from a hex dump'];
  return (
    <Screen
      title="Inspect"
      summary={summary.filter(Boolean).join(' · ')}
      actions={actions}
      columns={inspection && 'max(25rem, 36%) 1fr'}
    >
      {inspection ? (
        <>
          <div className="panels upper-larger">
            <Content inspection={inspection} />
            <Findings inspection={inspection} />
          </div>
          <div className="panels upper-larger">
            <Fields inspection={inspection} />
            <Bytes inspection={inspection} />
          </div>
        </>
      ) : (
        <Panel title="File">
          {source && error ? (
            <Unreadable source={source} error={error} />
          ) : (
            <Empty icon={FileSearch} title={source ? 'Reading…' : 'Drop a file here, or paste a hex dump'}>
              A BIR, a WBDI capture payload, an INCITS 381, ANSI 378 or ISO 19794 record, WSQ, JPEG 2000 or a common
              picture. Each field is explained beside its bytes.
            </Empty>
          )}
        </Panel>
      )}
      {dialog === 'paste' && <PasteDialog onClose={close} />}
      {dialog === 'save' && source && <SaveDialog source={source} onClose={close} />}
    </Screen>
  );
}
