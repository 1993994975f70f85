import { ClipboardPaste, Download, FileQuestionMark, FileSearch, FolderOpen, Plug } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import type { Source } from '../../bench/api/inspector.ts';
import { INF } from '../../formats/inf/inspect.ts';
import type { OutputFormat } from '../../formats/output-formats.ts';
import { bench } from '../connection.ts';
import { saveFile } from '../store/saving.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Field } from '../ui/fields.tsx';
import { FormatField, withExtension } from '../ui/format-field.tsx';
import { Empty, Panel, Screen } from '../ui/layout.tsx';
import { fileName, withFieldNames } from '../ui/words.ts';
import { proposePackage } from '../unit/store.ts';
import { Connection } from './connection.tsx';
import { Content } from './content.tsx';
import { Examples } from './examples.tsx';
import { Bytes, Fields, Findings } from './fields.tsx';
import { ReadingFields } from './reading-fields.tsx';
import { chooseFile, inspectFile, inspectText, reread, useInspector } from './store.ts';

function PasteDialog({ onClose }: { onClose(): void }): ReactElement {
  const [text, setText] = useState('');
  const run = (): void => void inspectText(text).then(onClose);
  return (
    <Dialog title="Paste text" onClose={onClose} action={{ label: 'Inspect', run, disabled: !text.trim() }} wide>
      <Field
        label="Text"
        hint="A hex dump, a table of numbers, a serial log or Base64. Addresses, times and headings are left out."
      >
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

/** A picture or a frame has no more fields than a header, its pixels and a trailer. */
const FEW_FIELDS = 3;

function ReadAs({ source }: { source: Source }): ReactElement {
  const found = useInspector(({ inspection, view }) => inspection?.images[view]);
  return (
    <Panel title="Read as">
      <ReadingFields value={source} onChange={reread} found={found} />
    </Panel>
  );
}

function onPaste({ target, clipboardData }: ClipboardEvent): void {
  if (!clipboardData || (target instanceof Element && target.closest('input, textarea'))) return;
  const text = clipboardData.getData('text');
  // A spreadsheet offers its cells as a picture too, so the text comes first.
  if (text) void inspectText(text);
  else if (clipboardData.files.length) void inspectFile(clipboardData.files[0]);
}

export function InspectScreen(): ReactElement {
  const { source, inspection, error } = useInspector();
  const [dialog, setDialog] = useState<'paste' | 'save'>();
  const close = (): void => setDialog(undefined);
  useEffect(() => {
    addEventListener('paste', onPaste);
    return () => removeEventListener('paste', onPaste);
  }, []);
  const canSave = inspection && inspection.format !== INF && !inspection.connection;
  const actions = (
    <>
      <Button icon={ClipboardPaste} onClick={() => setDialog('paste')}>
        Paste text…
      </Button>
      {inspection?.format === INF && source && !source.bytes && (
        <Button icon={Plug} onClick={() => proposePackage(source.name)}>
          Use this package
        </Button>
      )}
      <Button icon={Download} disabled={!canSave} onClick={() => setDialog('save')}>
        Save as…
      </Button>
      <Button variant="primary" icon={FolderOpen} onClick={chooseFile}>
        Open…
      </Button>
    </>
  );
  const summary = [
    source && fileName(source.name),
    inspection?.format,
    inspection?.spelling && `from ${inspection.spelling}`,
  ];
  const isPlain = !inspection || (inspection.images.length > 0 && inspection.fields.length <= FEW_FIELDS);
  return (
    <Screen
      title="Inspect"
      summary={summary.filter(Boolean).join(' · ')}
      actions={actions}
      columns={(inspection ?? error) && 'max(25rem, 36%) 1fr'}
    >
      {source && (inspection ?? error) ? (
        <>
          {inspection?.format === INF ? (
            <Findings inspection={inspection} />
          ) : inspection ? (
            <div className="panels upper-larger">
              {inspection.connection ? (
                <Panel title="Secure connection">
                  <Connection report={inspection.connection} />
                </Panel>
              ) : (
                <Content inspection={inspection} />
              )}
              <Findings inspection={inspection} />
            </div>
          ) : (
            <Panel title="File">
              <Empty icon={FileQuestionMark} title="This cannot be read">
                {error && withFieldNames(error)}
              </Empty>
            </Panel>
          )}
          <div className={isPlain ? 'panels' : 'panels upper-larger'}>
            {isPlain ? <ReadAs source={source} /> : <Fields inspection={inspection} />}
            {inspection && <Bytes inspection={inspection} />}
          </div>
        </>
      ) : (
        <Panel title="File">
          <Empty
            icon={FileSearch}
            title={source ? 'Reading…' : 'Drop a file here, or paste its text'}
            actions={!source && <Examples />}
          >
            A BIR, a WBDI capture payload, a standard record or a picture, with each field explained beside its bytes.
            Or a sensor’s frame: raw, as numbers, as a hex dump or in Base64.
          </Empty>
        </Panel>
      )}
      {dialog === 'paste' && <PasteDialog onClose={close} />}
      {dialog === 'save' && source && <SaveDialog source={source} onClose={close} />}
    </Screen>
  );
}
