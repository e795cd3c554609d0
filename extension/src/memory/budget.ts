// The types of the SRAM estimate.

import type { Query } from "../sketch/model";
import type { Span } from "../sketch/source";
import type { StoredText } from "./literals";
import type { QueryResult } from "./query-result";
import type { RsaLogin } from "./rsa-login";

export type MemoryOwner = "globals" | "literals" | "core" | "network" | "libraries" | "connector" | "heap" | "stack";

export interface BudgetItem {
  readonly owner: MemoryOwner;
  readonly label: string;
  readonly bytes: number;
  readonly span?: Span;
  /** `bytes` depends on a figure that was not measured on this kind of board. */
  readonly unmeasured?: boolean;
}

/** A point in the sketch's execution. */
export interface ProgramPoint {
  /** Completes "while the sketch …": `logs in`. */
  readonly description: string;
  readonly span?: Span;
}

/** The SRAM that one query uses while it runs, in bytes. */
export interface QueryCost {
  readonly query: Query;
  /** The library's copy of the statement. */
  readonly send: number;
  /** Undefined when there is no result, or a cursor leaves it unread. */
  readonly result: QueryResult | undefined;
  /**
   * The heap bytes of the column names and of the widest row. Both are 0 when the bundled library streams the result.
   */
  readonly columns: number;
  readonly row: number;
  /** The minimum free SRAM during this query. Undefined when no path from `setup` or `loop` sends it. */
  readonly free: number | undefined;
}

/** The estimated SRAM use of a sketch, in bytes. `heap` and `stack` are peaks. */
export interface Budget {
  readonly sram: number;
  readonly static: number;
  readonly heap: number;
  readonly stack: number;
  /** The minimum free SRAM, with every text and row at its maximum size, and with the RSA login if that is counted. */
  readonly free: number;
  /** The figures for a server that never requests the RSA login. Only these can make a shortage certain. */
  readonly withoutRsa: Pick<Budget, "free" | "stack" | "peak">;
  /**
   * If `withoutRsa.free` is negative, the free SRAM with every text and row at its minimum size; otherwise that figure.
   */
  readonly freeAtBest: number;
  /** Undefined if the library has no RSA login, or the sketch never logs in. */
  readonly rsaLogin: RsaLogin | undefined;
  /** The safety margin: with fewer free bytes, the estimate cannot tell whether the sketch fits. */
  readonly margin: number;
  /** The point at which free SRAM is lowest. */
  readonly peak: ProgramPoint;
  /** The memory in use at `peak`. The items add up to `sram - free`. */
  readonly items: readonly BudgetItem[];
  /** The string literals in SRAM. */
  readonly texts: readonly StoredText[];
  readonly queries: readonly QueryCost[];
  /** Strings and allocations that grow in every iteration of `loop`. Leaked cursors and rows have their own rules. */
  readonly growing: readonly { readonly label: string; readonly span: Span }[];
  /** `static` was reported by the compiler instead of estimated. */
  readonly isCompiled: boolean;
  /** The included libraries and used classes whose memory use is unknown. */
  readonly notCounted: readonly string[];
  /** One sentence for each length that neither the sketch nor the schema bounds. */
  readonly assumptions: readonly string[];
}
