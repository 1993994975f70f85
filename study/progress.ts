import type { Journals } from './journal.ts';

export interface Progress {
  /** Such as `Comparing`. */
  stage: string;
  done: number;
  total: number;
  /** Of this stage, once its pace is known. */
  secondsLeft?: number;
}

export interface Watch {
  /** Ends the study, which then rejects. */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** What the stages of one study share. */
export interface Run extends Watch {
  journals: Journals;
}

const INTERVAL_MS = 100;
const SETTLING_MS = 1000;

/** Announces a stage. The function returned counts the work that is done in it, after what was done `before`. */
export function beginStage({ onProgress }: Watch, stage: string, total: number, before = 0): (amount?: number) => void {
  const start = performance.now();
  let [done, told] = [before, start];
  onProgress?.({ stage, done, total });
  return (amount = 1) => {
    done += amount;
    const now = performance.now();
    if (amount === 0 || (now - told < INTERVAL_MS && done < total)) return;
    told = now;
    const secondsLeft =
      now - start < SETTLING_MS ? undefined : ((now - start) * (total - done)) / (done - before) / 1000;
    onProgress?.({ stage, done, total, secondsLeft });
  };
}

export function timeLeft({ secondsLeft }: Progress): string {
  if (secondsLeft === undefined) return '';
  if (secondsLeft < 90) return `${Math.ceil(secondsLeft)} s left`;
  const minutes = Math.round(secondsLeft / 60);
  return minutes < 90 ? `${minutes} min left` : `${Math.floor(minutes / 60)} h ${minutes % 60} min left`;
}

/** The same run, with each stage's name saying which part of the study it belongs to. */
export const during = (part: string, run: Run): Run => ({
  ...run,
  onProgress: (progress) => run.onProgress?.({ ...progress, stage: `${progress.stage} (${part})` }),
});
