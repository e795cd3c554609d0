// The types of the sketch model, which rules, the memory budget and the front ends read.

import type { Board } from "../targets/boards";
import type { Dialect, Library } from "../targets/libraries";
import type { Facts, SendCall } from "./flow/facts";
import type { Comment } from "./preprocess/lexer";
import type { ServerIdentification } from "./server-identification";
import type { SketchSources, Span, TextEdit } from "./source";
import type { LiteralPart, StringTemplate } from "./string-template";
import type { Program } from "./syntax/ast";
import type { ProgramIndex } from "./syntax/program-index";

/** The constant value of an argument and its source location, or the reason why it is unknown. */
export type StaticValue<T> = { readonly known: true; readonly value: T; readonly span: Span } | UnknownStaticValue;

export interface UnknownStaticValue {
  readonly known: false;
  /** A clause for messages. */
  readonly reason: string;
  /** The undeclared identifier that makes the value unknown, if that is the cause. */
  readonly missingName?: string;
}

/** A call that logs in. */
export interface ConnectCall {
  readonly span: Span;
  /** The connection object as written: `conn`, `this->db`. */
  readonly receiver: string;
  /** A dotted address or a host name. */
  readonly host: StaticValue<string>;
  readonly port: StaticValue<number>;
  readonly user: StaticValue<string>;
  readonly password: StaticValue<string>;
  /** Undefined when the call passes none. */
  readonly database: StaticValue<string> | undefined;
  /** The key and the TLS settings that are in effect at the login. */
  readonly identification: ServerIdentification;
}

/** How the board gets its own address. */
export interface BoardNetwork {
  readonly addressing: "static" | "dhcp" | "unknown";
  readonly address?: string;
  readonly subnetMask?: string;
  readonly gateway?: string;
  readonly span?: Span;
}

export interface QueryBuffer {
  readonly name: string;
  readonly bytes: number;
  readonly span: Span;
}

/** One statement that the sketch sends. A helper that is called with three statements gives three. */
export interface Query {
  /** The call that sends the query, or the call of the function that receives its text. */
  readonly span: Span;
  /** One template for each branch that builds the query differently; never empty. */
  readonly variants: readonly StringTemplate[];
  /** Over all variants, without the final NUL. `maxBytes` is Infinity when nothing limits it. */
  readonly minBytes: number;
  readonly maxBytes: number;
  /** `streamed` is the bundled library's `query()`, whose placeholders are parameters that it quotes and escapes. */
  readonly storage: "literal" | "flash" | "buffer" | "string" | "streamed" | "unknown";
  readonly buffer: QueryBuffer | undefined;
  /** A clause that says why the board may send a text other than `variants`. Undefined when they are reliable. */
  readonly uncertainty: string | undefined;
  /** The default database, from the connect call or an earlier `USE`. Undefined when there is none. */
  readonly database: StaticValue<string> | undefined;
  readonly connect: ConnectCall | undefined;
  /** For rules and the memory budget. It refers to syntax trees, so it cannot be serialized. */
  readonly send: SendCall;
}

export interface Include {
  /** The file name, without directories. */
  readonly header: string;
  /** As a quoted include resolves it: relative to the sketch's directory. */
  readonly path: string;
  /** `elsewhere` is a quoted include that is not in the sketch: a library's header, or a missing file. */
  readonly found: "in-sketch" | "library" | "elsewhere";
  readonly span: Span;
}

/** Something that limits the analysis: a syntax error, a missing header, a limit that was reached. */
export interface AnalysisProblem {
  readonly kind: "syntax" | "missing-header" | "limit" | "recursion" | "unfollowed";
  readonly message: string;
  readonly span: Span;
  /** Whether this is a compile error regardless of what the libraries define. */
  readonly isCertain?: boolean;
  /** The edit that was applied so that the code could be parsed. */
  readonly repair?: TextEdit;
  /** The code that was not completely parsed. Undefined when the problem may affect the whole sketch. */
  readonly within?: Span;
}

export interface FunctionOutline {
  readonly name: string;
  readonly nameSpan: Span;
  /** The span of the body, braces included. */
  readonly body: Span;
  /** The outermost enclosing declaration: the function itself, or its class, template or namespace. */
  readonly topLevel: Span;
}

export interface VariableOutline {
  readonly name: string;
  /** Without qualifiers: `float`, `unsigned long`, `char[20]`, `MySQL_Cursor*`. */
  readonly typeName: string;
  readonly span: Span;
  /** The enclosing function body; undefined for a global. */
  readonly scope: Span | undefined;
}

export interface SketchModel {
  readonly sources: SketchSources;
  readonly board: Board;
  /** For an inferred board: `includes`, or a description of the code that rules out an Uno. */
  readonly boardEvidence: string | undefined;
  /** If the board or its SRAM is assumed: the possible alternative with the most SRAM. */
  readonly largestCandidateBoard: Board | undefined;
  readonly library: Library;
  /** Undefined when the sketch uses no MySQL library. */
  readonly dialect: Dialect | undefined;
  /** The `MYSQL_DIRECT_` macros that are defined when the connector is included. */
  readonly librarySwitches: ReadonlySet<string>;
  readonly includes: readonly Include[];
  readonly problems: readonly AnalysisProblem[];
  readonly connects: readonly ConnectCall[];
  readonly network: BoardNetwork;
  readonly queries: readonly Query[];
  readonly functions: readonly FunctionOutline[];
  readonly variables: readonly VariableOutline[];
  /** Every string literal, sent or not, with adjacent ones joined. */
  readonly strings: readonly LiteralPart[];
  /** Every name that the sketch uses, macros included. New code must avoid them. */
  readonly identifiers: ReadonlySet<string>;
  /** SQL that the sketch's comments hold, such as a `CREATE TABLE`. */
  readonly commentedSql: readonly string[];
  readonly comments: readonly Comment[];
  /** Names in `#if` branches that this board skips. */
  readonly skippedNames: ReadonlySet<string>;
  /** The functions that are declared `__attribute__((noinline))`. */
  readonly neverInlined: ReadonlySet<string>;
  /** The AST and the interpreter's facts, for rules and the memory budget. */
  readonly program: Program;
  readonly index: ProgramIndex;
  readonly facts: Facts;
}
