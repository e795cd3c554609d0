// Parses FROM clauses and joins.

import type { Source, TableSource } from "../ast";
import { readExpression } from "./expressions";
import { readAlias, readNames, readQuery, startsQuery } from "./queries";
import type { TokenCursor } from "./token-cursor";

/** The limit of both servers. */
const MAX_JOINED_TABLES = 61;

export function readSources(cursor: TokenCursor): Source[] {
  return cursor.readList(() => readJoins(cursor));
}

/** Reads a table name without an alias. */
export function readTable(cursor: TokenCursor): TableSource {
  const path = cursor.readPath("a table's name");
  if (cursor.accept("PARTITION")) readNames(cursor);
  return { kind: "table", path, alias: undefined, start: path.start, end: path.end };
}

function readJoins(cursor: TokenCursor): Source {
  return cursor.readNested(() => {
    const { start } = cursor;
    let left = readFactor(cursor);
    for (let count = 0; count < MAX_JOINED_TABLES; count++) {
      const isNatural = cursor.accept("NATURAL");
      const side = cursor.acceptOne("LEFT", "RIGHT");
      if (side) cursor.accept("OUTER");
      if (side || cursor.acceptOne("INNER", "CROSS") || isNatural) cursor.expect("JOIN");
      else if (!cursor.acceptOne("JOIN", "STRAIGHT_JOIN")) return left;
      const right = readFactor(cursor);
      const on = !isNatural && cursor.accept("ON") ? readExpression(cursor) : undefined;
      const using = isNatural ? "natural" : !on && cursor.accept("USING") ? readNames(cursor) : undefined;
      // In `a JOIN b JOIN c ON x ON y` the joins nest to the right.
      const nests = on
        ? cursor.is("ON") && cursor.peekKey(1) !== "DUPLICATE"
        : side && !using && cursor.is("JOIN", "LEFT", "RIGHT", "INNER", "CROSS", "NATURAL");
      if (nests) cursor.failUnsupported();
      if (side && !on && !using) cursor.fail("ON");
      const outer = side === undefined ? undefined : side === "LEFT" ? "left" : "right";
      left = { kind: "join", left, right, outer, on, using, ...cursor.rangeFrom(start) };
    }
    cursor.failUnsupported();
    return left;
  }, 2);
}

function readFactor(cursor: TokenCursor): Source {
  const { start } = cursor;
  if (cursor.peekKey(1) === "(" && cursor.is("LATERAL")) cursor.failUnsupported();
  if (cursor.peekKey(1) === "(" && cursor.accept("JSON_TABLE")) {
    cursor.readParenthesized(() => cursor.skipInside());
    return {
      kind: "derived",
      query: undefined,
      alias: readAlias(cursor),
      columns: undefined,
      ...cursor.rangeFrom(start),
    };
  }
  if (cursor.is("(") && cursor.peekKey(1) === "(" && startsQuery(cursor)) cursor.failUnsupported();
  if (cursor.is("(") && (startsQuery(cursor) || cursor.peekKey(1) === "VALUES")) {
    const query = cursor.readParenthesized(() => readQuery(cursor));
    const alias = readAlias(cursor);
    return { kind: "derived", query, alias, columns: readNames(cursor), ...cursor.rangeFrom(start) };
  }
  if (cursor.is("(")) {
    return cursor
      .readParenthesized(() => readSources(cursor).slice(0, MAX_JOINED_TABLES))
      .reduce((left, right) => ({
        ...{ kind: "join", left, right, outer: undefined, on: undefined, using: undefined },
        ...cursor.rangeFrom(start),
      }));
  }
  const table = readTable(cursor);
  const alias = readAlias(cursor);
  while (["INDEX", "KEY"].includes(cursor.peekKey(1)) && cursor.acceptOne("USE", "IGNORE", "FORCE")) {
    cursor.skipInside("(");
    cursor.readParenthesized(() => cursor.skipInside());
  }
  return { ...table, alias, ...cursor.rangeFrom(start) };
}
