import { ImageOff } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Inspection, MinutiaeView } from '../../formats/inspection.ts';
import { Frame } from '../print/frame.tsx';
import { Minutiae } from '../print/minutiae.tsx';
import type { Point } from '../print/use-view.ts';
import { Viewer } from '../print/viewer.tsx';
import { SelectField } from '../ui/fields.tsx';
import { Empty, Panel } from '../ui/layout.tsx';
import { sentence } from '../ui/words.ts';
import { useInspector } from './store.ts';

const MARGIN = 20;

/** Without a stated size, the paper reaches past the last minutia. */
function RecordedMinutiae({ view }: { view: MinutiaeView }): ReactElement {
  const reach = (axis: 'x' | 'y'): number => Math.max(0, ...view.minutiae.map((minutia) => minutia[axis])) + MARGIN;
  const [width, height] = [view.width || reach('x'), view.height || reach('y')];
  const minutiae = view.minutiae.map(({ x, y, angle, type }) => ({
    x,
    y,
    angle: (angle * Math.PI) / 180,
    kind: type === 'bifurcation' ? type : ('ending' as const),
  }));
  const readout = (at?: Point): ReactElement => (
    <span className="viewer-readout truncate">{at ? `${at.x}, ${at.y}` : `${width} × ${height}`}</span>
  );
  return (
    <Frame label="Minutiae" width={width} height={height} readout={readout}>
      <svg viewBox={`0 0 ${width} ${height}`} aria-hidden>
        <rect width={width} height={height} fill="white" />
        <Minutiae minutiae={minutiae} dpi={view.dpi} />
      </svg>
    </Frame>
  );
}

/** The image or the minutiae that a file holds. */
export function Content({ inspection: { images, minutiae, note, error } }: { inspection: Inspection }): ReactElement {
  const { view } = useInspector();
  const views = Array.from({ length: images.length + minutiae.length }, (_, i) => [`${i}`, `View ${i + 1}`] as const);
  const chooser = views.length > 1 && (
    <SelectField
      label="View"
      options={views}
      value={`${view}`}
      onChange={(i) => useInspector.setState({ view: Number(i) })}
    />
  );
  return (
    <Panel title={minutiae.length ? 'Minutiae' : 'Image'} actions={chooser} flush>
      {images[view] ? (
        <Viewer image={images[view]} />
      ) : minutiae[view] ? (
        <RecordedMinutiae view={minutiae[view]} />
      ) : (
        <Empty icon={ImageOff} title="No image">
          {sentence(note ?? error ?? 'the file holds none')}
        </Empty>
      )}
    </Panel>
  );
}
