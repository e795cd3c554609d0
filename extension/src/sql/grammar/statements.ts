// The parser's top rule, and the statements other than queries and writes.

import type { Body, Expression, Setting, TableSource } from "../ast";
import { readExpression, readVariable } from "./expressions";
import { readQuery, readWith, startsQuery } from "./queries";
import { readTable } from "./sources";
import type { TokenCursor } from "./token-cursor";
import { readDelete, readInsert, readUpdate } from "./writes";

const DDL_OBJECTS = "TABLE TABLES DATABASE SCHEMA VIEW INDEX USER ROLE PROCEDURE FUNCTION TRIGGER EVENT SEQUENCE".split(
  " ",
);
/** After SET, these keywords start a statement with a different grammar. */
const OTHER_SETS = "TRANSACTION PASSWORD ROLE DEFAULT RESOURCE STATEMENT NAMES CHARACTER CHARSET CHAR".split(" ");

/** The other words that a statement can start with, on either server. */
const OTHER_VERBS =
  `ANALYZE BACKUP BEGIN BINLOG CACHE CASE CHANGE CHECK CHECKSUM CLONE COMMIT DEALLOCATE DECLARE EXECUTE FLUSH FOR GET
  GRANT HANDLER HELP IF IMPORT INSTALL KILL LOAD LOOP OPTIMIZE PREPARE PURGE RELEASE REPAIR REPEAT RESET RESIGNAL RESTART
  REVOKE ROLLBACK SAVEPOINT SHUTDOWN SIGNAL START STOP UNINSTALL UNLOCK VALUES WHILE XA (`.split(/\s+/);

/** Reads one statement. Syntax that the grammar does not cover gives an `unsupported` parse error. */
export function readBody(cursor: TokenCursor): Body {
  const { start } = cursor;
  const common = readWith(cursor);
  if (common.length > 0 || startsQuery(cursor)) {
    if (cursor.is("UPDATE")) return readUpdate(cursor, common);
    return cursor.is("DELETE") ? readDelete(cursor, common) : readQuery(cursor, common);
  }
  const createInspect = (tables: TableSource[], values: Expression[] = [], inner?: Body): Body => ({
    ...{ kind: "inspect", tables, values, inner },
    ...cursor.rangeFrom(start),
  });
  switch (cursor.peekKey()) {
    case "INSERT":
    case "REPLACE":
      return readInsert(cursor);
    case "UPDATE":
      return readUpdate(cursor, []);
    case "DELETE":
      return readDelete(cursor, []);
    case "CALL": {
      cursor.next();
      const procedure = cursor.readPath("a procedure's name");
      const args = cursor.is("(")
        ? cursor.readParenthesized(() => (cursor.is(")") ? [] : cursor.readList(() => readExpression(cursor))))
        : [];
      return { kind: "call", procedure, args, ...cursor.rangeFrom(start) };
    }
    case "USE":
      cursor.next();
      return { kind: "use", database: cursor.readName("a database's name"), ...cursor.rangeFrom(start) };
    case "SET":
      cursor.next();
      return { kind: "set", settings: cursor.readList(() => readSetting(cursor)), ...cursor.rangeFrom(start) };
    case "DO":
      cursor.next();
      return createInspect(
        [],
        cursor.readList(() => readExpression(cursor)),
      );
    case "EXPLAIN":
    case "DESCRIBE":
    case "DESC": {
      cursor.next();
      if (startsQuery(cursor) || cursor.is("INSERT", "REPLACE", "UPDATE", "DELETE"))
        return createInspect([], [], readBody(cursor));
      const isTable = cursor.isName() && !cursor.is("FORMAT", "EXTENDED", "PARTITIONS");
      return skipUnsupportedRest(cursor, createInspect(isTable ? [readTable(cursor)] : []));
    }
    case "SHOW": {
      cursor.next();
      cursor.accept("FULL");
      const namesTable =
        cursor.accept("CREATE", "TABLE") ||
        (cursor.acceptOne("COLUMNS", "FIELDS", "INDEX", "INDEXES", "KEYS") && cursor.acceptOne("FROM", "IN"));
      const table = namesTable ? readTable(cursor) : undefined;
      const database = table && cursor.acceptOne("FROM", "IN") ? cursor.readName() : table?.path.database;
      return skipUnsupportedRest(cursor, createInspect(table ? [{ ...table, path: { ...table.path, database } }] : []));
    }
    case "LOCK": {
      cursor.next();
      const readLocked = (): TableSource => {
        const table = readTable(cursor);
        cursor.skipInside(",");
        return table;
      };
      return skipUnsupportedRest(
        cursor,
        createInspect(cursor.acceptOne("TABLE", "TABLES") ? cursor.readList(readLocked) : []),
      );
    }
    case "CREATE":
    case "ALTER":
    case "DROP":
    case "RENAME":
    case "TRUNCATE":
      return readDefinition(cursor);
    default:
      if (!cursor.is(...OTHER_VERBS)) cursor.fail("a word such as INSERT, SELECT or UPDATE");
      if (cursor.accept("START", "TRANSACTION") || cursor.acceptOne("BEGIN", "COMMIT", "ROLLBACK"))
        cursor.accept("WORK");
      return skipUnsupportedRest(cursor, { kind: "other", ...cursor.rangeFrom(start) });
  }
}

function skipUnsupportedRest(cursor: TokenCursor, body: Body): Body {
  cursor.failUnsupported();
  return body;
}

function readSetting(cursor: TokenCursor): Setting {
  const isVariable = cursor.peek()?.kind === "variable";
  const scope = isVariable
    ? cursor.peekKey(1) === "."
      ? cursor.peek()?.text.slice(2)
      : undefined
    : cursor.acceptOne("GLOBAL", "PERSIST", "PERSIST_ONLY", "SESSION", "LOCAL");
  const isGlobal = /^(GLOBAL|PERSIST)/i.test(scope ?? "");
  const name = (cursor.peek(isVariable && scope ? 2 : 0)?.text ?? "").replace(/^@@/, "").toLowerCase();
  if (cursor.is(...OTHER_SETS)) {
    cursor.next();
    if (name === "character") cursor.accept("SET");
    const token = /^(names|char)/.test(name) ? cursor.next() : undefined;
    const text = token?.text.replace(/['"`]/g, "") ?? "";
    const value: Expression | undefined = token && {
      kind: "literal",
      type: "other",
      value: text,
      ...cursor.rangeFrom(token.start),
    };
    cursor.failUnsupported();
    return { name, isGlobal, value };
  }
  if (isVariable) readVariable(cursor);
  else cursor.readPath("a variable's name");
  if (!cursor.accept(":", "=")) cursor.expect("=");
  // A server's setting may be a bare word, even a reserved one such as ON.
  const isWord =
    !name.startsWith("@") && cursor.peek()?.kind === "word" && (cursor.peekKey(1) === "," || !cursor.peek(1));
  if (isWord) cursor.next();
  return { name, isGlobal, value: isWord ? undefined : readExpression(cursor) };
}

function readDefinition(cursor: TokenCursor): Body {
  const { start } = cursor;
  const verb = cursor.acceptOne("CREATE", "ALTER", "DROP", "RENAME", "TRUNCATE");
  let isTemporary = false;
  for (; verb !== "TRUNCATE" && cursor.peek() && !cursor.is(...DDL_OBJECTS); cursor.next())
    isTemporary ||= cursor.is("TEMPORARY");
  const object = (
    cursor.acceptOne(...(verb === "TRUNCATE" ? ["TABLE"] : DDL_OBJECTS)) ?? (verb === "TRUNCATE" ? "TABLE" : "")
  ).replace("TABLES", "TABLE");
  if (!cursor.accept("IF", "EXISTS")) cursor.accept("IF", "NOT", "EXISTS");
  const tables =
    object !== "TABLE" ? [] : verb === "DROP" ? cursor.readList(() => readTable(cursor)) : [readTable(cursor)];
  const name = tables[0]?.path ?? (cursor.isName() ? cursor.readPath("a name") : undefined);
  const mayCopy = verb === "CREATE" && (object === "TABLE" || object === "VIEW");
  if (mayCopy) cursor.skipInside("SELECT");
  const query = mayCopy && cursor.is("SELECT") ? readQuery(cursor) : undefined;
  const body: Body = { kind: "ddl", object, name, isTemporary, tables, query, ...cursor.rangeFrom(start) };
  // The column definitions were skipped, not checked.
  if (mayCopy && !cursor.parseError) cursor.fail(undefined, "unsupported");
  return skipUnsupportedRest(cursor, body);
}
