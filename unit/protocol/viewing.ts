/** What came of one sample in a line-up. */
export interface Viewing {
  /** For each member that was asked for, whether it matched, or null if the sample was refused. */
  matches: (boolean | null)[];
  rejectDetail?: string;
  /** The capture and one comparison, which is what a verify takes. */
  verifyMs: number;
}
