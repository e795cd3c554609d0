export interface Workspace {
  /** A temporary directory for the editor's profile. */
  readonly root: string;
  readonly directory: string;
  readonly file: string;
  readonly sketchbook: string;
  readonly settings: object;
}

/** Opens an editor that exits with this process. Returns a sentence that tells the user where to find it. */
export type EditorLauncher = (workspace: Workspace) => Promise<string>;
