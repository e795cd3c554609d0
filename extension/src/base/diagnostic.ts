// The one shape of a diagnostic, for static rules, simulations and rehearsals.

export type Severity = "error" | "warning" | "info";

/** Offsets count UTF-16 code units of the file's text; `end` is exclusive. */
export interface Span {
  readonly file: string;
  readonly start: number;
  readonly end: number;
}

/** `text` uses LF; the code that applies the edit converts it to the file's line endings. */
export interface TextEdit {
  readonly span: Span;
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  /** `title` without the saved bytes, for a view that shows them separately. */
  readonly shortTitle?: string;
  readonly edits: readonly TextEdit[];
  /** Whether `check --fix` may apply it without review: the sketch still compiles and sends the intended SQL. */
  readonly safe: boolean;
  readonly savesBytes?: number;
  /** The editor command to run, for a fix that has no edits. */
  readonly action?:
    | "install-connector"
    | "show-memory"
    | "least-privilege-account"
    | "select-board"
    | "save-schema"
    | "test-connection";
}

/** The location of a static rule's diagnostic, with the fixes that apply there. */
export interface SourceLocation {
  readonly span: Span;
  readonly fixes: readonly Fix[];
  /** The diagnostic holds for the assumed board, but not for every board that the sketch could target. */
  readonly assumesBoard?: true;
}

/**
 * `Location` supplies the fields that locate the diagnostic, such as `{ location: SketchLine | undefined }` for a run.
 * `Diagnostic<unknown>` has no location, and accepts every diagnostic.
 */
export type Diagnostic<Location = SourceLocation, RuleId extends string = string> = Location & {
  readonly rule: RuleId;
  readonly severity: Severity;
  /** The cause with its values, then the suggested fix. */
  readonly message: string;
  /** The server's error number. */
  readonly errno?: number | undefined;
};
