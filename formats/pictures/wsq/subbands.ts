// WSQ's fixed way of dividing an image into 64 bands of frequency.

/** A stretch of one axis. */
export interface Span {
  start: number;
  length: number;
  /** Decimating a high band mirrors its spectrum. Such a band's own high half is then stored first. */
  isMirrored: boolean;
}

export interface Band {
  across: Span;
  down: Span;
}

/** A band is whole, or split into top left, top right, bottom left and bottom right. */
type Tree = Tree[];

const WHOLE: Tree = [];
const FOUR: Tree = [WHOLE, WHOLE, WHOLE, WHOLE];
const SIXTEEN: Tree = [FOUR, FOUR, FOUR, FOUR];
const LOWEST: Tree = [[FOUR, WHOLE, WHOLE, WHOLE], FOUR, FOUR, FOUR];
const TREE: Tree = [[LOWEST, SIXTEEN, SIXTEEN, WHOLE], FOUR, FOUR, FOUR];

function halves({ start, length, isMirrored }: Span): Span[] {
  const first = isMirrored ? Math.floor(length / 2) : Math.ceil(length / 2);
  return [
    { start, length: first, isMirrored: false },
    { start: start + first, length: length - first, isMirrored: true },
  ];
}

/** The subbands in the order they are coded, and the bands that were split in the order they are joined again. */
export function decompose(width: number, height: number): { subbands: Band[]; splits: Band[] } {
  const subbands: Band[] = [];
  const splits: Band[] = [];
  const visit = (tree: Tree, band: Band): void => {
    tree.forEach((quarter, i) => {
      visit(quarter, { across: halves(band.across)[i % 2], down: halves(band.down)[i >> 1] });
    });
    (tree === WHOLE ? subbands : splits).push(band);
  };
  visit(TREE, {
    across: { start: 0, length: width, isMirrored: false },
    down: { start: 0, length: height, isMirrored: false },
  });
  return { subbands, splits };
}
