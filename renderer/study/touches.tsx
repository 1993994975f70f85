import { Check, FingerprintPattern, RotateCcw, Square } from 'lucide-react';
import { type ReactElement, type Ref, useEffect } from 'react';
import type { CollectionState } from '../../study/collection.ts';
import { cancel, useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox } from '../ui/fields.tsx';
import { Callout } from '../ui/status.tsx';
import { spelledOut } from '../ui/words.ts';
import {
  addSubject,
  capture,
  moveTo,
  type Place,
  retake,
  slotAt,
  slotName,
  useCollection,
} from './collection-store.ts';

const KEY_NAMES = { Space: 'capture', R: 'retake', N: 'new subject', Arrows: 'move', Esc: 'cancel' };

/** The operator's eyes are on the subject, so the keys work wherever the focus has no use of its own for them. */
function useKeys({ touches }: CollectionState, cursor: Place): void {
  useEffect(() => {
    const step = (by: number) => (): void => moveTo({ ...cursor, index: cursor.index + by });
    const actions: Record<string, (() => unknown) | undefined> = {
      ' ': capture,
      r: retake,
      n: addSubject,
      arrowleft: step(-1),
      arrowright: step(1),
      arrowup: step(-touches),
      arrowdown: step(touches),
    };
    function onKeyDown(event: KeyboardEvent): void {
      const key = event.key.toLowerCase();
      const isArrow = key.startsWith('arrow');
      const users = isArrow
        ? '[role=grid], [role=application]'
        : key === ' '
          ? 'input, button:not(.slot, [data-screen=collect])'
          : 'textarea';
      const isInUse = (event.target as Element).closest(`dialog, select, input:not([type=checkbox]), ${users}`);
      if (!actions[key] || isInUse || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      if (isArrow || !event.repeat) actions[key]();
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, [touches, cursor]);
}

interface TouchesProps {
  state: CollectionState;
  cursor: Place;
}

/** What to ask the subject for, and the slots of their fingers. */
export function Touches({ state, cursor, ref }: TouchesProps & { ref: Ref<HTMLDivElement> }): ReactElement {
  const { isCapturing, isContinuous, shown, advice } = useCollection();
  const isVirtual = useUnit(({ virtual }) => Boolean(virtual));
  useKeys(state, cursor);
  const taken = state.taken[cursor.subject];
  const { subject, finger, touch } = slotAt(state, cursor);
  const isDone = !taken.includes(false) && !isCapturing;
  const detail = isCapturing
    ? 'Touch the sensor.'
    : taken[cursor.index]
      ? 'Taken already.'
      : 'Lift the finger between touches.';
  return (
    <div className="stack touches" ref={ref} tabIndex={-1}>
      <div className="prompt" role="status" data-capturing={isCapturing}>
        <strong>{isDone ? `${subject} is done` : `${spelledOut(finger)}, touch ${touch} of ${state.touches}`}</strong>
        {isDone ? 'Add the next subject, or evaluate the collection.' : detail}
      </div>
      <div className="row">
        <Button
          variant="primary"
          icon={isCapturing ? Square : FingerprintPattern}
          disabled={!isCapturing && taken[cursor.index]}
          onClick={isCapturing ? cancel : capture}
        >
          {isCapturing ? 'Cancel' : 'Capture'}
        </Button>
        <Button icon={RotateCcw} disabled={!shown || isCapturing} onClick={retake}>
          Retake
        </Button>
      </div>
      <div role="alert" className="study-status">
        {advice && <Callout tone="warn">{advice}</Callout>}
      </div>
      <div className="slots">
        {state.fingers.map((name, row) => (
          <div key={name}>
            <span>{spelledOut(name)}</span>
            <div>
              {Array.from({ length: state.touches }, (_, column) => ({
                subject,
                index: row * state.touches + column,
              })).map((place) => (
                <button
                  key={place.index}
                  type="button"
                  className="slot"
                  tabIndex={-1}
                  data-taken={taken[place.index]}
                  aria-current={place.index === cursor.index}
                  aria-label={`${slotName(slotAt(state, place))}: ${taken[place.index] ? 'taken' : 'empty'}`}
                  onClick={() => moveTo(place)}
                >
                  {taken[place.index] ? <Check /> : (place.index % state.touches) + 1}
                </button>
              ))}
            </div>
          </div>
        ))}
      </div>
      <Checkbox
        label="Go on to the finger’s next touch without a key"
        value={isContinuous}
        onChange={(isContinuous) => useCollection.setState({ isContinuous })}
      />
      <small className="keys">
        {Object.entries(KEY_NAMES).map(([key, action]) => (
          <span key={key}>
            <kbd>{key}</kbd> {action}
          </span>
        ))}
      </small>
      {isVirtual && <small>The virtual sensor plays each subject’s fingers itself.</small>}
    </div>
  );
}
