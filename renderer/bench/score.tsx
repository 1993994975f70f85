import { type ReactElement, useEffect, useState } from 'react';
import { bench } from '../connection.ts';
import { reporting } from '../store/messages.ts';
import { isRunning, useUnit } from '../store/unit.ts';
import { Slider } from '../ui/fields.tsx';

const MAX_THRESHOLD = 100;
const SETTLE_MS = 150;

/** A score is -10 log10 of a false match rate. */
function falseMatches(threshold: number): string {
  const notation = threshold > 60 ? 'compact' : 'standard';
  const odds = (10 ** (threshold / 10)).toLocaleString('en', {
    notation,
    compactDisplay: 'long',
    maximumSignificantDigits: 2,
  });
  return `Aims at 1 false match in ${odds} comparisons. Identify makes one for each enrolled finger.`;
}

export function Threshold(): ReactElement {
  const { threshold } = useUnit();
  const [dragged, setDragged] = useState<number>();
  useEffect(() => {
    if (dragged === undefined) return undefined;
    const settle = (): void => setDragged((latest) => (latest === dragged ? undefined : latest));
    const timer = setTimeout(() => reporting(bench.setThreshold(dragged)).then(settle), SETTLE_MS);
    return () => clearTimeout(timer);
  }, [dragged]);
  const value = dragged ?? threshold;
  return (
    <Slider
      label="Threshold"
      min={0}
      max={Math.max(MAX_THRESHOLD, threshold)}
      value={value}
      text={String(value)}
      hint={falseMatches(value)}
      disabled={!useUnit(isRunning)}
      onChange={setDragged}
    />
  );
}

/** The threshold stands in the middle, and a score beyond twice that fills the bar. */
export function Score({ score, threshold }: { score: number; threshold: number }): ReactElement {
  return (
    <div className="gauge" data-tone={score >= threshold ? 'good' : 'info'}>
      <div className="row spread">
        <span>
          Score <strong className="score">{score}</strong>
        </span>
        <span className="muted">{`${score >= threshold ? 'reaches' : 'misses'} threshold ${threshold}`}</span>
      </div>
      <div className="score-bar">
        <div style={{ width: `${threshold ? Math.min(100, (50 * score) / threshold) : 100}%` }} />
      </div>
    </div>
  );
}
