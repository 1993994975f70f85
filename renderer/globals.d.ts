declare module '*.css';
declare module '*.svg';

interface Window {
  /** What electron/preload.cts exposes. A browser has none of it. */
  ridgebench?: import('../system/rpc.ts').Channel & {
    onMenu(listener: (command: string) => void): void;
    pathOf(file: File): string;
  };
}
