import { isKeyword, isSymbol, type SqlToken } from "../tokens";
import type { Column } from "./schema";
import { joinTokens, type TokenReader } from "./token-reader";

const CLOCKS = [
  "CURRENT_TIMESTAMP",
  "CURRENT_DATE",
  "CURRENT_TIME",
  "LOCALTIME",
  "LOCALTIMESTAMP",
  "NOW",
  "CURDATE",
  "CURTIME",
  "SYSDATE",
  "UTC_TIMESTAMP",
  "UTC_DATE",
  "UTC_TIME",
  "UNIX_TIMESTAMP",
];
const GENERATORS = "UUID UUID_SHORT UUID_V4 UUID_V7 SYS_GUID NEXTVAL NEXT RAND RANDOM_BYTES".split(" ");

interface Attributes
  extends Pick<Column, "nullable" | "hasDefault" | "defaultSql" | "filledBy" | "hasOnUpdateTimestamp" | "isInvisible"> {
  readonly primary: boolean;
  /** The position from a FIRST or AFTER clause. */
  readonly position: { readonly after?: string } | undefined;
}

/** Reads the attributes that follow a column's type. */
export function readAttributes(reader: TokenReader, serial: boolean): Attributes {
  let nullable = true;
  let defaultSql: string | undefined;
  let hasOnUpdateTimestamp = false;
  let isInvisible = false;
  let primary = false;
  let filledBy: Column["filledBy"] = serial ? "auto-increment" : undefined;
  let position: Attributes["position"];
  while (reader.peek()) {
    if (reader.accept("NOT", "NULL")) nullable = false;
    else if (reader.accept("AUTO_INCREMENT") || reader.accept("SERIAL", "DEFAULT")) filledBy = "auto-increment";
    else if (reader.accept("AS")) filledBy = "expression";
    else if (reader.accept("UNIQUE")) reader.accept("KEY");
    else if (reader.accept("KEY")) primary = true;
    else if (reader.accept("INVISIBLE")) isInvisible = true;
    else if (reader.accept("FIRST")) position = {};
    else if (reader.accept("AFTER")) position = { after: reader.name() };
    else if (reader.accept("ON", "UPDATE")) hasOnUpdateTimestamp ||= isKeyword(reader.peek(), ...CLOCKS);
    else if (reader.accept("DEFAULT")) {
      const value = readDefault(reader);
      defaultSql = joinTokens(value);
      if (value.some((token) => isKeyword(token, ...GENERATORS))) filledBy = "generator";
      else if (value.some((token) => isKeyword(token, ...CLOCKS))) filledBy = "clock";
    } else reader.skip();
  }
  return {
    nullable: nullable && filledBy !== "auto-increment",
    hasDefault: defaultSql !== undefined,
    defaultSql,
    filledBy,
    hasOnUpdateTimestamp,
    isInvisible,
    primary,
    position,
  };
}

/** MariaDB prints a call without the parentheses that MySQL requires: `DEFAULT unhex(replace(uuid(),'-',''))`. */
function readDefault(reader: TokenReader): SqlToken[] {
  const rest = reader.rest();
  const [first, second] = rest;
  // A sign or a string prefix: `-5`, `b'1'`.
  if (isSymbol(first, "-") || isSymbol(first, "+") || (first?.kind === "word" && second?.kind === "string"))
    reader.next();
  if (!isSymbol(reader.peek(), "(")) reader.next();
  reader.readParenthesizedList();
  return rest.slice(0, rest.length - reader.rest().length);
}
