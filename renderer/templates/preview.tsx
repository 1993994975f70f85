import { Hourglass, Lock, MousePointerClick, TriangleAlert } from 'lucide-react';
import { type ReactElement, useMemo, useState } from 'react';
import type { FingerMap } from '../../engine/index.ts';
import type { EnrolledTemplate } from '../../unit/protocol/operations.ts';
import { MapView } from '../print/map-view.tsx';
import { Thumbnail } from '../print/picture.tsx';
import { useUnit } from '../store/unit.ts';
import { HexView } from '../ui/hex-view.tsx';
import { Empty, Panel } from '../ui/layout.tsx';
import { useAnswer } from '../ui/use-answer.ts';
import { forWindow, spelledOut } from '../ui/words.ts';
import { readTemplate } from './store.ts';

function Touches({ map }: { map: FingerMap }): ReactElement {
  const [marked, mark] = useState<number>();
  const pictures = useMemo(
    () => map.touches.map(({ picture }) => ({ ...picture, pixels: picture.pixels.map((grey) => grey || 255) })),
    [map],
  );
  return (
    <>
      <MapView map={map} marked={marked} />
      <fieldset className="map-touches" aria-label="Touches">
        {pictures.map((picture, index) => (
          <button
            key={index}
            type="button"
            aria-label={`Touch ${index + 1}`}
            title={`Touch ${index + 1}`}
            aria-pressed={index === marked}
            onClick={() => mark(index === marked ? undefined : index)}
          >
            <Thumbnail image={picture} />
          </button>
        ))}
      </fieldset>
      {map.pieces > 1 && (
        <p className="panel-footer muted">The pieces were not found to overlap, so they are drawn side by side.</p>
      )}
    </>
  );
}

function Stored({ template }: { template: EnrolledTemplate }): ReactElement {
  const { value, error } = useAnswer(() => readTemplate(template), [template]);
  if (error) {
    return (
      <Empty icon={TriangleAlert} title="The template cannot be shown">
        {forWindow(error)}
      </Empty>
    );
  }
  if (!value) return <Empty icon={Hourglass} title="Reading the template…" />;
  if ('map' in value) return <Touches map={value.map} />;
  return (
    <>
      <HexView bytes={value.bytes} />
      <p className="panel-footer muted">Only your engine knows what these bytes mean, so they cannot be drawn.</p>
    </>
  );
}

/** The chosen template, as the unit's storage has it. */
export function Preview({ template }: { template?: EnrolledTemplate }): ReactElement {
  const isEnrolling = useUnit(({ enrollment }) => Boolean(enrollment));
  const title = template ? `${template.identity}, ${spelledOut(template.finger).toLowerCase()}` : 'Template';
  return (
    <Panel title={title} flush>
      {!template ? (
        <Empty icon={MousePointerClick} title="Select a template">
          Its touches appear here, with what they cover together.
        </Empty>
      ) : template.engine ? (
        <Empty icon={Lock} title="Another engine made it">
          Load that engine on the Unit screen to see the template's bytes.
        </Empty>
      ) : isEnrolling ? (
        <Empty icon={Hourglass} title="An enrollment is open">
          The template appears when that is committed or discarded.
        </Empty>
      ) : (
        <Stored key={title} template={template} />
      )}
    </Panel>
  );
}
