export interface PathRequest {
  kind: 'open' | 'save' | 'folder';
  title: string;
  defaultPath?: string;
  /** Without the dot. */
  extensions?: string[];
}

/** What the desktop app and the loopback server each give the bench. */
export interface Host {
  /** The database to open first, in place of the remembered one. */
  db?: string;
  /** A native file dialog. A browser has none for the bench's machine, so there the user types the path. */
  choosePath?(request: PathRequest): Promise<string | undefined>;
}
