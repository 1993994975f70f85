import { FileSearch, ImageOff } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { Capture } from '../../database/captures.ts';
import { bench } from '../connection.ts';
import { inspect } from '../inspect/store.ts';
import { SampleView } from '../print/sample-view.tsx';
import { reporting } from '../store/messages.ts';
import { Button } from '../ui/button.tsx';
import { Empty, Facts, Panel } from '../ui/layout.tsx';
import { useAnswer } from '../ui/use-answer.ts';
import { verdictOf } from './verdict.ts';

export const inspectCapture = ({ id }: Capture): void =>
  void reporting(bench.captureBir(id).then((bytes) => inspect({ name: `capture-${id}.bir`, bytes })));

/** Its children stand in when there is no capture. */
export function Preview({ capture, children }: { capture?: Capture; children: ReactNode }): ReactElement {
  const { value, error } = useAnswer(
    () => capture && bench.captureSample(capture.id).then((sample) => ({ sample })),
    [capture?.id],
  );
  if (!capture) return <Panel title="Sample">{children}</Panel>;
  const { id, sensor, result, rejectDetail, score, size } = capture;
  const actions = (
    <Button variant="quiet" icon={FileSearch} disabled={!size} onClick={() => inspectCapture(capture)}>
      Inspect BIR
    </Button>
  );
  const outcome = (
    <>
      <code>{rejectDetail ?? result}</code> <span className="muted">{verdictOf(capture).meaning}</span>
    </>
  );
  return (
    <Panel title={`Capture ${id}`} actions={actions} flush>
      {value?.sample ? (
        <SampleView sample={value.sample} />
      ) : (
        <Empty icon={ImageOff} title={value || error ? 'No image' : 'Loading'}>
          {error ??
            (value && (size ? 'The BIR holds none that can be read. Inspect it.' : 'The sensor delivered none.'))}
        </Empty>
      )}
      <div className="panel-footer">
        <Facts facts={{ Result: outcome, Score: score, Sensor: sensor }} />
      </div>
    </Panel>
  );
}
