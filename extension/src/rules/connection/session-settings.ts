// Classifies the session state that statements set and depend on, for `lost-setting`.

import type { Setting } from "../../sql/ast";
import { getCreatedTemporaryTable } from "../../sql/privilege-checks";
import { isSameName } from "../../sql/schema/schema";
import type { Statement } from "../../sql/statement";
import { getIdentifier, isKeyword, isSymbol } from "../../sql/tokens";

/** Server-side state that a statement sets until its connection ends. */
export interface SessionSetting {
  readonly kind: "database" | "charset" | "time-zone" | "variable" | "table" | "prepared" | "option";
  /** The name of the variable, table, prepared statement or option, in lower case. */
  readonly name: string;
  /** The selected database or character set. */
  readonly value?: string;
}

const LOCAL_TIME = /^(NOW|SYSDATE|CURDATE|CURTIME|CURRENT_(DATE|TIME|TIMESTAMP)|LOCALTIME(STAMP)?|FROM_UNIXTIME)$/i;

export function listSessionSettings(statement: Statement): SessionSetting[] {
  const { tokens, verb, body, usedDatabase } = statement;
  if (usedDatabase !== undefined) return [{ kind: "database", name: "", value: usedDatabase }];
  const table = getCreatedTemporaryTable(statement);
  if (table) return [{ kind: "table", name: table.toLowerCase() }];
  if (verb === "PREPARE") return [{ kind: "prepared", name: getIdentifier(tokens[1])?.toLowerCase() ?? "" }];
  if (body.kind === "set") return body.settings.filter(({ isGlobal }) => !isGlobal).map(toSessionSetting);
  const into = tokens.findIndex((token) => isKeyword(token, "INTO"));
  return tokens
    .filter(
      ({ kind, text }, itemIndex) =>
        kind === "variable" &&
        !text.startsWith("@@") &&
        (verb === "CALL" ||
          (verb === "SELECT" && into >= 0 && itemIndex > into) ||
          isSymbol(tokens[itemIndex + 1], ":")),
    )
    .map(({ text }) => ({ kind: "variable", name: text.toLowerCase() }));
}

function toSessionSetting({ name, value }: Setting): SessionSetting {
  if (/^(names|charset|character)$/.test(name))
    return {
      kind: "charset",
      name: "",
      value: value?.kind === "literal" ? String(value.value).toLowerCase() : undefined,
    };
  return { kind: name.startsWith("@") ? "variable" : name === "time_zone" ? "time-zone" : "option", name };
}

/** Whether `statement` behaves differently without the setting. `hasText` means that it may contain any characters. */
export function dependsOnSetting(statement: Statement, { kind, name }: SessionSetting, hasText: boolean): boolean {
  const { tokens, tables, procedure, verb } = statement;
  switch (kind) {
    case "database":
      return [...tables, procedure].some((object) => object && object.database === undefined);
    case "charset":
      return hasText || statement.returnsRows === true || tokens.some(({ text }) => /\P{ASCII}/u.test(text));
    case "time-zone":
      return tokens.some((token) => token.kind === "word" && LOCAL_TIME.test(token.text));
    case "variable":
      return tokens.some((token) => token.kind === "variable" && token.text.toLowerCase() === name);
    case "table":
      return verb !== "DROP" && tables.some((table) => isSameName(table.name, name));
    case "prepared":
      return verb === "EXECUTE" && isSameName(getIdentifier(tokens[1]) ?? "", name);
    case "option":
      // SET TRANSACTION is intended to be temporary.
      return tables.length > 0 && name !== "transaction";
  }
}
