import { FileSearch, ImageOff, MousePointerClick } from 'lucide-react';
import type { ReactElement } from 'react';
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

export function Preview({ capture }: { capture?: Capture }): ReactElement {
  const { value, error } = useAnswer(
    () => capture && bench.captureSample(capture.id).then((sample) => ({ sample })),
    [capture?.id],
  );
  if (!capture) {
    return (
      <Panel title="Sample">
        <Empty icon={MousePointerClick} title="Select a capture">
          Shift and Ctrl select several, to export or delete.
        </Empty>
      </Panel>
    );
  }
  const { id, sensor, result, rejectDetail, score, size } = capture;
  const actions = (
    <Button variant="quiet" icon={FileSearch} disabled={!size} onClick={() => inspectCapture(capture)}>
      Inspect BIR
    </Button>
  );
  const outcome = (
    <>
      <code>{rejectDetail ?? result}</code>
      <p>{verdictOf(capture).meaning}</p>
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
