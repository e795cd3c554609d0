// Checks column names, and quoting mistakes that turn a value into a name or a name into a value.

import { ERRNO } from "../../protocol/errno";
import type { ColumnName, Expression, Literal } from "../ast";
import { COMPARISONS } from "../resolve/destinations";
import type { NameError } from "../resolve/resolution";
import { isSameName } from "../schema/schema";
import { listNodes } from "../walk";
import { findHolesInRange, type SqlDiagnostic, type StatementContext, toRange } from "./context";
import { createInsertEdit, createQuoteEdits, createQuoteFix, createRenameFix, createReplaceFix } from "./fixes";
import { formatShortList, PASS_VARIABLE_SUGGESTION, QUOTE_SUGGESTION } from "./messages";
import { findClosestName, findSimilarName } from "./similar-names";

const UNKNOWN_COLUMN = { topic: "name", severity: "error", errno: ERRNO.unknownColumn } as const;

export function checkColumns(context: StatementContext): SqlDiagnostic[] {
  return [
    ...context.resolution.nameErrors.map((nameError) => describeNameError(context, nameError)),
    ...checkQualifierCase(context),
    ...checkUnquotedValues(context),
    ...checkQuotedNames(context),
  ];
}

/** If table names are case-sensitive, their aliases are too. */
function checkQualifierCase({ resolution, schema }: StatementContext): SqlDiagnostic[] {
  if (!schema.server?.isCaseSensitive) return [];
  return [...resolution.columns].flatMap(([{ table }, { origin, item }]) => {
    if (!table || !origin || item || table.text === origin.owner || !isSameName(table.text, origin.owner)) return [];
    const cause = `The table is named ${origin.owner} here, and this server treats ${table.text} as a different name`;
    return {
      ...UNKNOWN_COLUMN,
      ...toRange(table),
      cause,
      suggestion: `Write ${origin.owner}.`,
      fix: createRenameFix(table, origin.owner),
    };
  });
}

function describeNameError(context: StatementContext, nameError: NameError): SqlDiagnostic {
  if (nameError.kind === "duplicate-table")
    return {
      ...UNKNOWN_COLUMN,
      ...toRange(nameError.node),
      errno: ERRNO.duplicateTableAlias,
      cause: `Two tables have the name ${nameError.node.text}`,
      suggestion: "Give one an alias.",
    };
  if (nameError.kind === "unknown-qualifier") {
    const correction = findSimilarName(nameError.node.text, nameError.qualifiers);
    const suggestion =
      nameError.qualifiers.length > 0
        ? `The available table names are ${formatShortList(nameError.qualifiers)}.`
        : "If this is text, put it in single quotes.";
    return {
      ...UNKNOWN_COLUMN,
      ...toRange(nameError.node),
      cause: `No table is called ${nameError.node.text} in this part of the statement`,
      suggestion,
      fix: correction === undefined ? undefined : createRenameFix(nameError.node, correction),
    };
  }
  const { name } = nameError.node;
  if (nameError.kind === "ambiguous") {
    const [qualifier = ""] = nameError.qualifiers;
    const fix = { title: `Take it from ${qualifier}`, edits: [createInsertEdit(name.start, `${qualifier}.`)] };
    return {
      ...UNKNOWN_COLUMN,
      ...toRange(name),
      errno: ERRNO.ambiguousColumn,
      cause: `${formatShortList(nameError.qualifiers)} each have a column ${name.text}`,
      suggestion: `Add the table name, as in ${qualifier}.${name.text}.`,
      fix,
    };
  }
  if (nameError.isAlias)
    return {
      ...UNKNOWN_COLUMN,
      ...toRange(name),
      cause: `${name.text} is an alias, which only GROUP BY, HAVING and ORDER BY can use`,
      suggestion: "Repeat its expression here, or use HAVING.",
    };
  const names = [...new Set(nameError.choices.map((column) => column.name).filter(Boolean))];
  const destination = context.destinations.find(({ value }) => value === nameError.node);
  const isNewValue = context.statement.body.kind === "insert" && destination?.use === "stored";
  const isValueSide =
    destination !== undefined &&
    context.resolution.nameErrors.every(
      (other) => other === nameError || !isSameName(destination.name, "name" in other.node ? other.node.name.text : ""),
    );
  if (
    !nameError.node.table &&
    (isNewValue || names.length === 0 || (isValueSide && !findClosestName(name.text, names)))
  )
    return describeUnquotedText(context, nameError.node);
  const correction = findSimilarName(name.text, names);
  const tables = [...new Set(nameError.choices.flatMap(({ origin }) => origin?.table ?? []))];
  const isFromComment = tables.some(({ origin }) => origin === "comment");
  const owner =
    tables.length === 1
      ? `${tables[0]?.name}${isFromComment ? ", as defined in the sketch's comment," : ""} has no`
      : "No table here has a";
  const suggestion = correction ? `Did you mean ${correction}?` : `The columns are ${formatShortList(names)}.`;
  return {
    ...UNKNOWN_COLUMN,
    ...toRange(name),
    severity: isFromComment ? "warning" : "error",
    cause: `${owner} column ${name.text}`,
    suggestion,
    fix: correction === undefined ? undefined : createRenameFix(name, correction),
  };
}

function describeUnquotedText({ getVariableKind }: StatementContext, { name }: ColumnName): SqlDiagnostic {
  const base = { ...UNKNOWN_COLUMN, topic: "syntax", ...toRange(name) } as const;
  if (getVariableKind?.(name.text))
    return {
      ...base,
      cause: `Inside a string, ${name.text} is not the sketch's variable but a column's name`,
      suggestion: PASS_VARIABLE_SUGGESTION,
    };
  if (name.isQuoted)
    return {
      ...base,
      cause: `In these quotes ${name.text} is a column's name`,
      suggestion: "Put text in single quotes.",
      fix: { title: "Use single quotes", edits: createQuoteEdits(name, "'") },
    };
  return {
    ...base,
    cause: `${name.text} is text but has no quotes around it`,
    suggestion: QUOTE_SUGGESTION,
    fix: createQuoteFix(name),
  };
}

/** Works without a schema: reports a word in VALUES that the INSERT does not list, and a text hole without quotes. */
function checkUnquotedValues(context: StatementContext): SqlDiagnostic[] {
  const {
    statement: { body },
    resolution,
    destinations,
    holes,
  } = context;
  return destinations.flatMap(({ value, use, type }): SqlDiagnostic[] => {
    if (value.kind !== "column" || value.table) return [];
    const [hole] = findHolesInRange(holes, value);
    if (hole) {
      const isText = hole.reachableValues.some(
        (text) => !/^\s*(-?[\d.]+|NULL|TRUE|FALSE|'.*'|\w+\(.*\))\s*$/i.test(text),
      );
      const mayBeText = hole.reachableValues.length === 0 && (type?.family === "text" || type?.family === "temporal");
      if (hole.kind !== "text" || !(isText || mayBeText)) return [];
      const cause = `${hole.label} is text but has no quotes around it${isText ? "" : ", and unless it is a number the server reads it as a column name"}`;
      return [
        {
          ...UNKNOWN_COLUMN,
          topic: "syntax",
          ...toRange(value),
          severity: isText ? "error" : "warning",
          cause,
          suggestion: QUOTE_SUGGESTION,
          fix: createQuoteFix(value),
        },
      ];
    }
    if (body.kind !== "insert" || use !== "stored" || !body.rows.some(({ values }) => values.includes(value)))
      return [];
    const isListed = body.columns?.some(({ name }) => isSameName(name.text, value.name.text));
    const columnName = destinations.find((each) => each.value === value)?.name;
    // `VALUES (level)` for the column level is valid, and stores that column's default.
    if (isSameName(columnName, value.name.text) && context.getVariableKind?.(value.name.text))
      return [{ ...describeUnquotedText(context, value), severity: "warning", errno: undefined }];
    return isListed === false && !resolution.tables.get(body.target) ? [describeUnquotedText(context, value)] : [];
  });
}

/** Reports `'level'`, which is a string even if a column has that name. */
function checkQuotedNames({ statement, resolution, sql }: StatementContext): SqlDiagnostic[] {
  const columns = [...resolution.tables.values()].flatMap((table) => table?.columns ?? []);
  const isName = (value: Expression | undefined): value is Literal =>
    value?.kind === "literal" && value.type === "string" && columns.some(({ name }) => isSameName(name, value.value));
  const candidates = listNodes(statement.body).flatMap((node): (Expression | undefined)[] => {
    if (node.kind === "operation")
      return [...COMPARISONS, "LIKE"].includes(node.operator) && node.args[1]?.kind === "literal" ? [node.args[0]] : [];
    if (node.kind !== "select" || node.from.length === 0) return [];
    // A label next to real columns, as in `SELECT 'level', level`, is intentional.
    const isAllText = node === statement.body && node.items.every(({ value, alias }) => isName(value) && !alias);
    return [...(isAllText ? node.items.map(({ value }) => value) : []), ...node.orderBy, ...node.groupBy];
  });
  return candidates.filter(isName).map((text) => ({
    ...{ topic: "syntax", severity: "warning", ...toRange(text) },
    cause: `In these quotes ${sql.slice(text.start, text.end)} is a string, not the column`,
    suggestion: "Write a name without quotes, or in backticks.",
    fix: createReplaceFix(text, `\`${text.value}\``, "Put it in backticks"),
  }));
}
