import type { Template } from '../template.ts';
import { COVERING } from '../tuning.ts';
import { hintFrom } from './hint.ts';
import { areaBeyond, areaOf, piecesOf } from './layout.ts';

/** How much of a finger an enrollment on a small sensor has seen, and whether a touch is worth its place in it. */
export class Coverage {
  /** From 0 to 1, where there is enough. It never falls. */
  share = 0;
  #refusals = 0;
  #refusalsInRow = 0;

  /** Takes the template's last touch, or gives the reject detail that says where to move instead. */
  offer(template: Template): number {
    const pieces = piecesOf(template);
    const newest = template.prints.length - 1;
    const [[laid, others]] = pieces.flatMap((piece) =>
      piece
        .filter(({ touch }) => touch === newest)
        .map((own) => [own, piece.filter((other) => other !== own)] as const),
    );
    const mayRefuse = this.#refusals < COVERING.refusals && this.#refusalsInRow < COVERING.refusalsInRow;
    if (mayRefuse && areaBeyond(laid, others) < COVERING.newShare * areaBeyond(laid, [])) {
      this.refused();
      return hintFrom(laid, others);
    }
    const enough = Math.min(COVERING.area, COVERING.sensors * laid.tile.width * laid.tile.height);
    const areas = pieces.map(areaOf);
    // The largest piece counts in full and the others by half, as they may overlap it unnoticed.
    const area = (Math.max(...areas) + areas.reduce((sum, one) => sum + one)) / 2;
    this.share = Math.min(1, Math.max(this.share, area / enough));
    this.#refusalsInRow = 0;
    return 0;
  }

  /** A touch that is refused for any reason uses up the user's patience. */
  refused(): void {
    this.#refusals++;
    this.#refusalsInRow++;
  }
}
