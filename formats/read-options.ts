/** What the user may say about a file that does not say it itself. Whatever is left out is worked out from the data. */
export interface ReadOptions {
  /** The size of the image, should the file hold bare pixels. */
  raw?: { width: number; height: number };
  /** Which of several pages, views or frames, from 1. */
  view?: number;
}
