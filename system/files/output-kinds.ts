/** A kind of result that a run replaces unasked when it finds an earlier one. It is told by content, never by name. */
export interface OutputKind {
  /** As in "it is not …". */
  name: string;
  /** Matches the first 4 KiB of every such file. */
  start: RegExp;
}

export const TRACE: OutputKind = { name: 'a trace', start: /^\{"id":\d+,("parent":\d+,)?"depth":/ };
export const CHROME_TRACE: OutputKind = {
  name: 'a Chrome trace of ours',
  start: /^\{"traceEvents":\[\s+.*"Ridgebench unit"/,
};
export const RAW_TRANSFERS: OutputKind = { name: 'a file of raw transfers', start: /^\{"name":"(USB|HID) / };
export const CONNECTION: OutputKind = { name: 'a secure connection', start: /^..\0\0\cA\0{3}(..\0\0){3}.{354}/s };
export const SCORES: OutputKind = { name: 'a scores file', start: /^probe,candidate,score\r?\n/ };
export const JUNIT: OutputKind = { name: 'a JUnit file of ours', start: /^<\?xml .*\s+<testsuites name="Ridgebench/ };
export const REPORT: OutputKind = {
  name: 'a report of ours',
  start: /^<!doctype html>\s.*content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">\s+<title>/s,
};
export const RECORDING: OutputKind = { name: 'a recording', start: /^\{"ridgebench":"recording"/ };
