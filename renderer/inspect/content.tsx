import { ImageOff } from 'lucide-react';
import { type ReactElement, useMemo } from 'react';
import type { Inspection, MinutiaeView } from '../../formats/inspection.ts';
import { Minutiae } from '../print/minutiae.tsx';
import { Viewer } from '../print/viewer.tsx';
import { SelectField } from '../ui/fields.tsx';
import { Empty, Panel } from '../ui/layout.tsx';
import { sentence } from '../ui/words.ts';
import { useInspector } from './store.ts';

/** A record may claim any size, and nothing is lost by leaving the rest of the paper off. */
const MAX_PAPER_SIDE = 4000;
const MARGIN = 20;

function RecordedMinutiae({ view }: { view: MinutiaeView }): ReactElement {
  const paper = useMemo(() => {
    const side = (stated: number, axis: 'x' | 'y'): number =>
      Math.min(MAX_PAPER_SIDE, stated || Math.max(0, ...view.minutiae.map((minutia) => minutia[axis])) + MARGIN);
    const [width, height] = [side(view.width, 'x'), side(view.height, 'y')];
    return { width, height, dpi: view.dpi, pixels: new Uint8Array(width * height).fill(255) };
  }, [view]);
  const minutiae = view.minutiae.map(({ x, y, angle, type }) => ({
    x,
    y,
    angle: (angle * Math.PI) / 180,
    kind: type === 'bifurcation' ? type : ('ending' as const),
  }));
  return (
    <Viewer image={paper}>
      <Minutiae minutiae={minutiae} dpi={view.dpi} />
    </Viewer>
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
