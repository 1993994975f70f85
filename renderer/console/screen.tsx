import { SendHorizontal, SquareTerminal } from 'lucide-react';
import { type ReactElement, useMemo } from 'react';
import { isExpected } from '../../unit/trace/health.ts';
import { IOCTL_VENDOR, Ioctl, ioctlName } from '../../winbio/wbdi.ts';
import { Viewer } from '../print/viewer.tsx';
import { reporting } from '../store/messages.ts';
import { cancel, isRunning, useUnit } from '../store/unit.ts';
import { CallResult, Values } from '../trace/call-details.tsx';
import { Button } from '../ui/button.tsx';
import { Field, NumberField, SelectField, TextField } from '../ui/fields.tsx';
import { HexView } from '../ui/hex-view.tsx';
import { Empty, Panel, Screen } from '../ui/layout.tsx';
import { Badge, type Tone } from '../ui/status.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { clockTime, counted } from '../ui/words.ts';
import { type Exchange, formFor, send, useConsole } from './store.ts';

const shortName = (code: number): string => ioctlName(code).replace('IOCTL_BIOMETRIC_', '');

const REQUESTS: [string, string][] = [
  ...Object.values(Ioctl).map((code): [string, string] => [String(code), shortName(code)]),
  [String(IOCTL_VENDOR), "A vendor's control code"],
];

const toneOf = ({ code, reply: { failed, result } }: Pick<Exchange, 'code' | 'reply'>): Tone =>
  !failed ? 'good' : isExpected({ kind: 'ioctl', name: ioctlName(code), result }) ? 'info' : 'bad';

const COLUMNS: Column<Exchange>[] = [
  { title: 'Time', width: '6.8rem', cell: ({ time }) => <span className="muted">{clockTime(time)}</span> },
  {
    title: 'Request',
    width: '1fr',
    cell: ({ code, reply }) => (
      <Badge tone={toneOf({ code, reply })}>
        <code>{shortName(code)}</code>
      </Badge>
    ),
  },
];

function Request(): ReactElement {
  const { code, input, outputSize } = useConsole();
  const isPending = useUnit(({ activity }) => activity === 'Console');
  const known = REQUESTS.find(([value]) => Number(value) === Number(code))?.[0] ?? String(IOCTL_VENDOR);
  const set = useConsole.setState;
  return (
    <Panel title="Request">
      <form className="stack" action={() => void reporting(send())}>
        <SelectField label="IOCTL" options={REQUESTS} value={known} onChange={(value) => set(formFor(Number(value)))} />
        <div className="columns">
          <TextField label="Control code" className="mono" required value={code} onChange={(code) => set({ code })} />
          <NumberField label="Output bytes" min={0} value={outputSize} onChange={(outputSize) => set({ outputSize })} />
        </div>
        <Field label="Input (hex)" hint="With 4 output bytes, the driver says what size it needs.">
          {(link) => (
            <textarea
              className="mono"
              rows={4}
              value={input}
              onChange={({ target }) => set({ input: target.value })}
              {...link}
            />
          )}
        </Field>
        <div className="columns">
          <Button disabled={!isPending} onClick={cancel}>
            Cancel
          </Button>
          <Button type="submit" variant="primary" icon={SendHorizontal} disabled={!useUnit(isRunning)}>
            Send
          </Button>
        </div>
      </form>
    </Panel>
  );
}

function Reply({ code, reply }: Exchange): ReactElement {
  return (
    <div className="panels upper-larger">
      <div className="panels" style={{ gridAutoFlow: 'column' }}>
        <Panel title={`Reply to ${ioctlName(code)}`}>
          <CallResult {...reply} tone={toneOf({ code, reply })} />
          <Values title="Decoded" values={reply.outputs} />
        </Panel>
        {reply.image && (
          <Panel title="Image" flush>
            <Viewer image={reply.image} />
          </Panel>
        )}
      </div>
      <Panel title="Hex" actions={<span className="muted">{counted(reply.output.length, 'byte')}</span>} flush>
        <HexView bytes={reply.output} />
      </Panel>
    </div>
  );
}

export function ConsoleScreen(): ReactElement {
  const { exchanges, selected } = useConsole();
  const exchange = exchanges.find(({ id }) => id === selected);
  return (
    <Screen
      title="Console"
      summary="Sends a request straight to the driver, past the sensor adapter."
      columns="var(--side) 1fr"
    >
      <div className="panels" style={{ gridTemplateRows: 'auto minmax(0, 1fr)' }}>
        <Request />
        <Panel title="Sent" flush>
          <Table
            label="Requests"
            rows={exchanges}
            columns={COLUMNS}
            keyOf={({ id }) => id}
            selected={useMemo(() => (selected ? [selected] : []), [selected])}
            onSelect={([selected]) => useConsole.setState({ selected })}
          />
        </Panel>
      </div>
      {exchange ? (
        <Reply {...exchange} />
      ) : (
        <Panel title="Reply">
          <Empty icon={SquareTerminal} title="Nothing sent yet">
            Choose an IOCTL, or type your own control code, and send it. The reply is decoded field by field.
          </Empty>
        </Panel>
      )}
    </Screen>
  );
}
