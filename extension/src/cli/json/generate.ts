export interface GenerateReport {
  readonly directory: string;
  /** Relative to `directory`. */
  readonly files: readonly string[];
  readonly notes: readonly string[];
  /** What the user must do before the first upload. */
  readonly steps: readonly string[];
}

export function toGenerateJson({ directory, files, notes, steps }: GenerateReport): object {
  return { folder: directory, files, notes, steps };
}
