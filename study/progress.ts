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

const INTERVAL_MS = 100;
const SETTLING_MS = 1000;

/** Announces a stage. The function returned counts the work that is done in it. */
export function beginStage({ onProgress }: Watch, stage: string, total: number): (amount?: number) => void {
  const start = performance.now();
  let [done, told] = [0, start];
  onProgress?.({ stage, done, total });
  return (amount = 1) => {
    done += amount;
    const now = performance.now();
    if (amount === 0 || (now - told < INTERVAL_MS && done < total)) return;
    told = now;
    const secondsLeft = now - start < SETTLING_MS ? undefined : ((now - start) * (total - done)) / done / 1000;
    onProgress?.({ stage, done, total, secondsLeft });
  };
}

export function timeLeft({ secondsLeft }: Progress): string {
  if (secondsLeft === undefined) return '';
  return secondsLeft < 90 ? `${Math.ceil(secondsLeft)} s left` : `${Math.round(secondsLeft / 60)} min left`;
}

/** The same watch, with each stage's name saying which part of the study it belongs to. */
export const during = (part: string, { signal, onProgress }: Watch): Watch => ({
  signal,
  onProgress: (progress) => onProgress?.({ ...progress, stage: `${progress.stage} (${part})` }),
});
