import { countBelow } from './distribution.ts';

export interface OperatingPoint {
  threshold: number;
  fmr: number;
  fnmr: number;
}

/** The least 32-bit score above this one. */
function nextScore(score: number): number {
  const cell = Float32Array.of(score + 0);
  new Int32Array(cell.buffer)[0] += score < 0 ? -1 : 1;
  return cell[0];
}

/** The two error rates at every threshold. A comparison matches when its score reaches the threshold. */
export class TradeOff {
  /** Both are sorted. */
  readonly genuine: Float32Array;
  readonly impostor: Float32Array;

  constructor(genuine: Float32Array, impostor: Float32Array) {
    this.genuine = genuine.sort();
    this.impostor = impostor.sort();
  }

  at(threshold: number): OperatingPoint {
    const { genuine, impostor } = this;
    return {
      threshold,
      fmr: (impostor.length - countBelow(impostor, threshold)) / impostor.length,
      fnmr: countBelow(genuine, threshold) / genuine.length,
    };
  }

  /** The lowest threshold that lets at most this many impostors through. */
  allowing(falseMatches: number): OperatingPoint {
    return this.at(nextScore(this.impostor[Math.max(0, this.impostor.length - 1 - falseMatches)]));
  }

  /** The lowest FNMR at an FMR of `fmr` or less. */
  atFmr(fmr: number): OperatingPoint {
    return this.allowing(Math.floor(fmr * this.impostor.length + 1e-9));
  }

  /** Where FMR and FNMR are closest. Of two such places, it is the one with the lower threshold. */
  get equalError(): OperatingPoint {
    const { genuine, impostor } = this;
    // In whole numbers, so that a tie is a tie. It falls as the threshold rises.
    const gapAt = (threshold: number): number =>
      (impostor.length - countBelow(impostor, threshold)) * genuine.length -
      countBelow(genuine, threshold) * impostor.length;
    const around = [genuine, impostor].flatMap((scores) => {
      let [low, high] = [0, scores.length];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (gapAt(scores[middle]) > 0) low = middle + 1;
        else high = middle;
      }
      return [...scores.subarray(Math.max(0, low - 1), low + 1)];
    });
    const [best = 0] = around.sort((a, b) => Math.abs(gapAt(a)) - Math.abs(gapAt(b)) || a - b);
    return this.at(best);
  }

  /** The DET curve, from no false matches to all, at 30 points to a decade of FMR. */
  get curve(): OperatingPoint[] {
    const count = this.impostor.length;
    const steps = Array.from({ length: Math.ceil(30 * Math.log10(count)) }, (_, step) => Math.floor(10 ** (step / 30)));
    return [
      ...[...new Set([0, ...steps])].map((allowed) => this.allowing(allowed)),
      this.at(Math.min(this.genuine[0], this.impostor[0])),
    ];
  }
}
