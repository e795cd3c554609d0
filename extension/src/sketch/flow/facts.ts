import type { BoardNetwork, StaticValue } from "../model";
import type { SensorRead } from "../sensor-read";
import type { Span } from "../source";
import type { StringTemplate } from "../string-template";
import type { Call, Expression, FunctionDefinition, New, StringLiteral, Variable } from "../syntax/ast";
import type { CallArgument } from "./calls";
import type { Cell } from "./cell";
import { ConnectionFacts } from "./connection-facts";
import type { Specifier } from "./library/format-string";
import { NumberFacts } from "./number-facts";
import { ResultFacts } from "./result-facts";
import type { Type } from "./types";
import type { Value } from "./values";
import type { Variants } from "./variants";

/** The entry point that leads to the code. `unreached` is code that no analyzed path from `setup` or `loop` runs. */
export type EntryPoint = "globals" | "setup" | "loop" | "callback" | "unreached";

export interface Login {
  readonly call: Call;
  readonly connection: Cell;
  /** Address, port, user, password and database, joined over all executions of the call. */
  values: readonly (Value | undefined)[];
  readonly entries: Set<EntryPoint>;
}

export interface SendCall {
  /** `execute`, `cmd_query` or `query`. */
  readonly call: Call;
  /** `call`, or the call of the outermost function that received the text as an argument. */
  readonly site: Call;
  readonly connection: Cell;
  readonly isStreamed: boolean;
  variants: Variants;
  /** The cells that hold the text when it is sent. */
  readonly sources: Set<Cell>;
  /** The database of a `USE` that precedes this call on every path. */
  usedDatabase: StaticValue<string> | undefined;
  readonly entries: Set<EntryPoint>;
  /** The deepest call stack seen, outermost function first. */
  stack: readonly FunctionDefinition[];
  /** Whether the sketch reads the columns, and the rows, of the result. */
  readsColumns: boolean;
  readsRows: boolean;
}

/** A write to a char array of known size. Lengths are of the array's whole content after the write, without the NUL. */
export interface BufferWrite {
  readonly call: Call;
  readonly buffer: Cell;
  /**
   * The size argument of a function such as `snprintf`, plus the array's previous content; undefined when there is
   * none.
   */
  readonly limit: number | undefined;
  readonly appends: boolean;
  minBytes: number;
  /**
   * `likelyBytes` counts every value of unknown origin at its shortest. `maxBytes` counts such numbers at their
   * longest.
   */
  likelyBytes: number;
  maxBytes: number;
  widest: StringTemplate;
  /** Whether a loop keeps appending to the array. */
  grows: boolean;
}

export interface FormatUse {
  readonly call: Call;
  readonly specifier: Specifier;
  /** The string literal that contains the specifier, and the offset in it. */
  readonly location: { readonly literal: StringLiteral; readonly offset: number } | undefined;
  readonly argument: Expression | undefined;
  value: Value | undefined;
}

/** Memory or a socket that is leaked each time that the path repeats. */
export interface Leak {
  readonly kind: "cursor" | "connection-made" | "connection-copied" | "connection-reopened" | "connection-left-open";
  readonly at: Expression | Variable;
  readonly cell: Cell;
}

/** A defect that occurs on a path. The rule of the same name writes its message. */
export type PathDefect =
  | {
      readonly kind: "query-without-connection";
      readonly at: Call;
      readonly connection: Cell;
      readonly after: "failed" | "closed";
    }
  | { readonly kind: "columns-not-read"; readonly at: Call }
  | {
      readonly kind: "unread-rows";
      readonly at: Call;
      readonly next: Call;
      readonly left: "columns" | "rows" | "trailer";
    }
  | { readonly kind: "result-interrupted"; readonly at: Call; readonly fetch: Call; readonly sending: Call }
  | { readonly kind: "read-again"; readonly at: Call; readonly hasEnded: boolean }
  | { readonly kind: "read-without-row"; readonly at: Call; readonly send: SendCall }
  | { readonly kind: "cursor-not-set"; readonly at: Expression; readonly pointer: Cell }
  | { readonly kind: "null-result"; readonly at: Expression; readonly source: Call }
  | { readonly kind: "use-after-free"; readonly at: Expression; readonly freed: Cell; readonly by: Span }
  | { readonly kind: "result-misread"; readonly at: Call }
  | {
      readonly kind: "progmem-mismatch";
      readonly at: Expression;
      readonly call: Call | undefined;
      readonly source: Cell;
    }
  | { readonly kind: "wifi-not-joined"; readonly at: Call; readonly begin: Call }
  | { readonly kind: "wifi-off-too-soon"; readonly at: Call; readonly close: Call | undefined }
  | { readonly kind: "analog-pin-taken"; readonly at: Call; readonly pin: number }
  | { readonly kind: "parameter-count"; readonly at: Call; readonly marks: number; readonly values: number }
  | { readonly kind: "unused-value"; readonly at: Expression }
  | { readonly kind: "literal-plus"; readonly at: Expression; readonly literal: StringLiteral };

/** Everything that the interpreter records. Rules and the memory budget read it. */
export class Facts {
  readonly logins = new Map<Call, Login>();
  readonly sends = new Map<string, SendCall>();
  readonly sendingCalls = new Set<Call>();
  readonly writes = new Map<string, BufferWrite>();
  readonly formats = new Map<string, FormatUse>();
  readonly results = new ResultFacts();
  readonly numbers = new NumberFacts();
  /** Each leak with its maximum number of repetitions: Infinity unless a counter limits its loop. */
  readonly leaks = new Map<Leak, number>();
  readonly connections = new ConnectionFacts();
  /** The network client argument of each connection's constructor. */
  readonly clients = new Map<Expression, Value>();
  /** The latest `begin()` of each queue. */
  readonly queueBegins = new Map<Cell, { readonly call: Call; readonly statement: CallArgument | undefined }>();
  /** The calls of `add()` and `send()`, with their queue. */
  readonly queueSends = new Map<Call, Cell>();
  /** The literals that each call prints to a serial port. */
  readonly printedLiterals = new Map<Call, Set<StringLiteral>>();
  /** The readings that each expression tests for failure. */
  readonly readingTests = new Map<Expression, readonly SensorRead[]>();
  /** The entry points from which the board restarts, sleeps or enables its watchdog. */
  readonly restartingEntryPoints = new Set<EntryPoint>();
  /** The expressions that restart the board or arm its watchdog, and the calls that lead to them. */
  readonly restartSites = new Set<Expression>();
  /** If loop() never logs in again after a successful login: the library calls and `new` expressions that still run. */
  reachedAfterLastLogin: ReadonlySet<Expression> | undefined;
  /** Each constant text that is passed to a library as a password. */
  readonly passwords = new Set<string>();
  /**
   * Variables that are assigned after their declaration, and arrays whose text is overwritten, not only appended to.
   */
  readonly modifiedVariables = new Set<Variable>();
  readonly overwrittenBuffers = new Set<Cell>();
  /** Arrays that are written at an unknown offset, so that their text is uncertain. */
  readonly buffersWrittenAtUnknownOffset = new Set<Cell>();
  network: BoardNetwork = { addressing: "unknown" };

  readonly variables = new Map<Variable, Cell>();
  /** Sizes in bytes. Undefined where the size of the type is unknown. */
  readonly sizes = new Map<Variable | New | Call, number | undefined>();
  readonly reachedFunctions = new Map<FunctionDefinition, EntryPoint>();
  readonly callees = new Map<Call, Set<FunctionDefinition>>();
  /** The longest text that each `String` holds, and that each `+` or `String(...)` produces. */
  readonly strings = new Map<Cell | Expression, StringTemplate>();
  /** The type of each allocation. `malloc` allocates an array of char. */
  readonly allocations = new Map<New | Call, Type>();

  private readonly defectsByKey = new Map<string, PathDefect>();

  reportDefect(defect: PathDefect): void {
    const key = `${defect.kind} ${defect.at.span.file} ${defect.at.span.start}`;
    if (!this.defectsByKey.has(key)) this.defectsByKey.set(key, defect);
  }

  getDefects<Kind extends PathDefect["kind"]>(kind: Kind): Extract<PathDefect, { kind: Kind }>[] {
    return [...this.defectsByKey.values()].filter(
      (defect): defect is Extract<PathDefect, { kind: Kind }> => defect.kind === kind,
    );
  }
}
