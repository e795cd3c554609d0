// A ghost field is analysis state that is attached to a cell. It is kept in the store, so it forks and joins with the paths.

import type { Span } from "../source";
import type { Call } from "../syntax/ast";
import type { Cell } from "./cell";
import type { ClientTakeover, LoginSetting, LoginSettingSlot, Session } from "./connection-facts";
import type { Leak, PathDefect, SendCall } from "./facts";
import type { Interpreter } from "./interpreter";
import type { Reply } from "./result-facts";
import type { Value } from "./values";

/** The ghost fields that hold an ordinary `Value`. */
type GhostValueField =
  /** Of an object of the sketch's own class: written from its construction to its destruction. */
  | "alive"
  /** Of a variable-length array: its length. */
  | "length"
  /** Of a cursor, a queue or a connection: a pointer to the connection that it uses. */
  | "connection"
  /** Of a connection: the network client that it was constructed with. */
  | "client"
  /** Of a connection: the database of the last `USE`. */
  | "database"
  /** Of a connection: written once a branch may have hidden whether it is open. */
  | "uncertain"
  /** Of a connection: its type state is the unread part of the result, and a non-null pointer guarantees a row. */
  | "result"
  /** Of a connection: the column that the next `read()` takes. */
  | "columnIndex"
  /** Of a cursor or a 1.0 connector: a pointer to the memory that it owns. */
  | "row"
  | "columnNames";

/** A condition of the Wi-Fi radio. Its ghost field holds the calls that caused it. */
export type RadioCondition = "joining" | "used" | "closing" | "on";

export type ResultInterruption = Extract<PathDefect, { kind: "result-interrupted" }>;

/** The ghost fields that hold a set, with the type of its items. A join of paths gives the union. */
interface GhostSetItems extends Record<LoginSettingSlot, LoginSetting>, Record<RadioCondition, Call> {
  /** Of an allocation or a row: where it was freed. */
  freedAt: Span;
  /** Of a connection or a cursor: the last statement sent. */
  lastSends: SendCall;
  /** Of a connection: the login that opened it. */
  sessions: Session;
  /** Of a connection: other uses of its network client. */
  takeovers: ClientTakeover;
  /** Of a connection: the expected reply to the last statement. */
  replies: Reply;
  /** Of a connection: the last call that fetched a row of the current result. */
  fetches: Call;
  /** Of a connection: the call that reached the end of the current result. */
  resultEnds: Call;
  /** Of a connection: the queries that were sent inside a row loop. */
  interruptions: ResultInterruption;
  /** Of the whole path: memory that is leaked if the path repeats. */
  leakCandidates: Leak;
}

export type GhostSetField = keyof GhostSetItems;
export type GhostField = GhostValueField | GhostSetField;
export type GhostSet<Field extends GhostSetField> = readonly GhostSetItems[Field][];

/** The items of `value`, which was read from the ghost field `Field`. Undefined if it is not a set. */
export function toGhostSet<Field extends GhostSetField>(value: Value | undefined): GhostSet<Field> | undefined {
  return value?.kind === "set" ? (value.items as GhostSet<Field>) : undefined;
}

export function readGhostSet<Field extends GhostSetField>(
  interpreter: Interpreter,
  owner: Cell,
  field: Field,
): GhostSet<Field> {
  return toGhostSet<Field>(interpreter.read(owner.getGhost(field))) ?? [];
}

/** Undefined unless the current path has written a set to `field`. */
export function readGhostSetIfWritten<Field extends GhostSetField>(
  interpreter: Interpreter,
  owner: Cell,
  field: Field,
): GhostSet<Field> | undefined {
  return toGhostSet<Field>(interpreter.readIfWritten(owner.getGhost(field)));
}

export function writeGhostSet<Field extends GhostSetField>(
  interpreter: Interpreter,
  owner: Cell,
  field: Field,
  items: GhostSet<Field>,
): void {
  interpreter.write(owner.getGhost(field), { kind: "set", items });
}

/** Like `writeGhostSet`, but does not replace an empty set with another, which would make equal states differ. */
export function updateGhostSet<Field extends GhostSetField>(
  interpreter: Interpreter,
  owner: Cell,
  field: Field,
  items: GhostSet<Field>,
): void {
  if (items.length > 0 || readGhostSet(interpreter, owner, field).length > 0)
    writeGhostSet(interpreter, owner, field, items);
}
