// The input and output types of the SQL checks.

import type { Diagnostic } from "../../base/diagnostic";
import type { SqlRange } from "../ast";
import type { Destination } from "../resolve/destinations";
import type { Catalog, Resolution } from "../resolve/resolution";
import type { Statement } from "../statement";

/** A range of the SQL whose content is known only at run time. */
export interface SqlHole extends SqlRange {
  readonly label: string;
  /** `sql` may be any part of a statement. */
  readonly kind: "integer" | "float" | "text" | "sql";
  /** Whether the hole replaces known text with commas, parentheses or quotes, and so is never a single value. */
  readonly isFragment?: boolean;
  /** Values that the sketch can send: the bounds of a number's range, or each of a few strings. May be empty. */
  readonly reachableValues: readonly string[];
  /** Whether the range is from a data sheet. `reachableValues` are then typical values, of which only one may occur. */
  readonly isNominal: boolean;
  readonly canBeNegative: boolean;
  /** The number of possible values; Infinity if unknown. */
  readonly count: number;
  readonly minBytes: number;
}

export interface SqlEdit extends SqlRange {
  readonly text: string;
}

export interface SqlFix {
  readonly title: string;
  readonly edits: readonly SqlEdit[];
}

/** A diagnostic with offsets into the SQL. The `sql-*` rules map it to the C++ source and join its message. */
export interface SqlDiagnostic extends SqlRange, Pick<Diagnostic, "severity" | "errno"> {
  readonly topic: "syntax" | "name" | "value" | "every-row";

  /** The cause, without a final period. */
  readonly cause: string;
  readonly suggestion: string;
  readonly fix?: SqlFix | undefined;
  /**
   * Whether the diagnostic depends on how strings are joined. The analysis may join branches that never run together.
   */
  readonly isStructural?: boolean;
  /** Whether saving the schema again may resolve the diagnostic. */
  readonly suggestsSaveSchema?: boolean;
}

/** What the checks know about the sketch that sends a statement. */
export interface SketchContext {
  readonly holes: readonly SqlHole[];
  /** If false, the connection is latin1, and each byte of the sketch's UTF-8 is a character. */
  readonly speaksUtf8: boolean;
  /** Whether the INSERT is sent repeatedly, and no other statement looks for the row first or deletes it. */
  readonly insertsRepeatedly?: (table: string) => boolean;
  /** Whether another statement of the sketch selects individual rows of `table`. */
  readonly filtersRows?: (table: string) => boolean;
  /** The kind of the C++ variable with this name, if one is in scope and is not sent otherwise. */
  readonly getVariableKind?: (name: string) => "number" | "text" | undefined;
  /** Whether the text goes to the bundled library's `query()`, which fills each `?`. */
  readonly isStreamed?: boolean;
}

/** A completely parsed statement, with everything that the checks need. */
export interface StatementContext extends Catalog, SketchContext {
  readonly sql: string;
  readonly statement: Statement;
  readonly resolution: Resolution;
  readonly destinations: readonly Destination[];
}

export function findHolesInRange(holes: readonly SqlHole[], { start, end }: SqlRange): SqlHole[] {
  return holes.filter((hole) => hole.start < end && start < hole.end);
}

export function toRange({ start, end }: SqlRange): SqlRange {
  return { start, end };
}
