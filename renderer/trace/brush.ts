import type { Range } from './lanes.ts';

/** In pixels. */
export const [INSET, THIN, LABELLED_FROM] = [2, 3, 24];

/** Draws on a canvas of rows, whose width is a stretch of time. Colours go by their CSS variables. */
export class Brush {
  readonly width: number;
  readonly rowHeight: number;
  readonly #canvas: HTMLCanvasElement;
  readonly #pen: CanvasRenderingContext2D;
  readonly #start: number;
  readonly #scale: number;
  readonly #colours = new Map<string, string>();

  /** It starts with a clean canvas. */
  constructor(canvas: HTMLCanvasElement, view: Range, rows: number) {
    const { clientWidth: width, clientHeight: height } = canvas;
    const { fontSize, fontFamily } = getComputedStyle(canvas);
    [canvas.width, canvas.height] = [width, height].map((side) => Math.round(side * devicePixelRatio));
    this.width = width;
    this.rowHeight = height / rows;
    this.#canvas = canvas;
    this.#start = view.start;
    this.#scale = width / (view.end - view.start);
    this.#pen = canvas.getContext('2d') as CanvasRenderingContext2D;
    this.#pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this.#pen, { font: `${fontSize} ${fontFamily}`, textBaseline: 'middle', lineWidth: 1.5 });
  }

  /** What is out of view lies just beyond the edge. */
  x(time: number): number {
    return Math.max(-INSET, Math.min(this.width + INSET, (time - this.#start) * this.#scale));
  }

  /** The time at which the pixel after this one begins. */
  pixelAfter(time: number): number {
    return this.#start + (Math.floor((time - this.#start) * this.#scale) + 1) / this.#scale;
  }

  widthOf(text: string): number {
    return this.#pen.measureText(text).width;
  }

  fill(colour: string, left: number, top: number, width: number, height: number, alpha = 1): void {
    this.#dip(colour, alpha).fillRect(left, top, width, height);
  }

  block(colour: string, left: number, width: number, row: number, alpha = 1): void {
    this.fill(colour, left, row * this.rowHeight + INSET, width, this.rowHeight - 2 * INSET, alpha);
  }

  /** Solid while it is thin, and pale enough for a label once it is wide. */
  bar(colour: string, { start, end }: Range, row: number, least = 1): void {
    const left = this.x(start);
    const width = Math.max(this.x(end) - left, least);
    if (width > THIN * least) this.block(colour, left, width, row, 0.25);
    this.block(colour, left, width > THIN * least ? 1 : width, row);
  }

  /** It is cut off at `right`. */
  write(colour: string, text: string, left: number, row: number, right = this.width): void {
    const pen = this.#dip(colour, 1);
    pen.save();
    pen.beginPath();
    pen.rect(0, row * this.rowHeight, right - INSET, this.rowHeight);
    pen.clip();
    pen.fillText(text, Math.max(left, 0) + 2 * INSET, (row + 0.53) * this.rowHeight);
    pen.restore();
  }

  outline(colour: string, { start, end }: Range, row: number): void {
    const [pen, left] = [this.#dip(colour, 1), this.x(start)];
    pen.strokeStyle = pen.fillStyle;
    pen.strokeRect(left - 1, row * this.rowHeight + 1, Math.max(this.x(end) - left, 1) + 2, this.rowHeight - 2);
  }

  #dip(colour: string, alpha: number): CanvasRenderingContext2D {
    if (!this.#colours.has(colour)) {
      // A canvas does not know the theme, so each colour is looked up as that of an element.
      this.#canvas.style.color = `var(--${colour})`;
      this.#colours.set(colour, getComputedStyle(this.#canvas).color);
    }
    this.#pen.fillStyle = this.#colours.get(colour) as string;
    this.#pen.globalAlpha = alpha;
    return this.#pen;
  }
}
