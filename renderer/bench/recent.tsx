import type { ReactElement } from 'react';
import { Thumbnail } from '../print/picture.tsx';
import { headlineOf } from '../ui/outcome.tsx';
import { Badge } from '../ui/status.tsx';
import { recall, useWorkflow } from './store.ts';

/** Each brings its touch back on show, to compare one with the next. */
export function RecentTouches(): ReactElement | null {
  const { recent, touch } = useWorkflow();
  if (recent.length === 0) return null;
  return (
    <section className="recent-touches" aria-label="Recent touches">
      <h3>Recent touches</h3>
      {recent.map((ending, index) => {
        const { sample, score } = ending.attempt;
        const { tone, title } = headlineOf(ending.attempt, ending.success);
        return (
          <button
            key={index}
            type="button"
            title={title}
            aria-current={ending.attempt === touch}
            onClick={() => recall(ending)}
          >
            {sample ? <Thumbnail image={sample.image} /> : <div />}
            <span className="visually-hidden">{title}</span>
            <Badge tone={tone}>{score !== undefined && Math.floor(score)}</Badge>
          </button>
        );
      })}
    </section>
  );
}
