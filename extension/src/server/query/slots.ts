import { isNumericPlaceholder, renderSql } from "../../sketch/sql/rendered";
import type { Placeholder, StringTemplate } from "../../sketch/string-template";
import type { Expression, SqlRange } from "../../sql/ast";
import { findPasswordTokens } from "../../sql/passwords";
import { findDestinations } from "../../sql/resolve/destinations";
import { EMPTY_SCHEMA } from "../../sql/schema/schema";
import type { Statement, TableUse } from "../../sql/statement";
import { getTokenRange } from "../../sql/tokens";
import { listNodes, type TreeNode } from "../../sql/walk";

/** A placeholder, and its syntactic context in the statement. */
export interface Slot {
  readonly placeholder: Placeholder;
  /** The placeholder's label, with a number if several share it. */
  readonly name: string;
  /** `structure` is a name, a clause or the whole statement, for which no sample can be generated. */
  readonly context: "quoted" | "value" | "structure";
  /** The column that the placeholder alone fills or is compared with: its name, or its index in the table. */
  readonly column: { readonly table: TableUse; readonly key: string | number } | undefined;
}

export function findSlots(text: StringTemplate): Slot[] {
  const { sql, statements, placeholders } = renderSql(text);
  const passwords = findPasswordTokens(sql, EMPTY_SCHEMA);
  const labels: string[] = [];
  return placeholders.map(({ hole: placeholder, ...range }) => {
    const classification = classifySlot(placeholder, range, statements);
    const isPassword = passwords.some((token) => containsRange(getTokenRange([token]), range));
    // A label is source text. If it contains a literal that may be a password, it cannot be used as the name.
    const spellsValue = placeholder.label.includes('"') && placeholder.example !== undefined && !placeholder.range;
    const isSafe = !spellsValue || (!isPassword && typeof classification.column?.key === "string");
    const label = isSafe ? placeholder.label : isPassword ? "password" : "text";
    const duplicateCount = labels.filter((other) => other === label).length;
    labels.push(label);
    return { placeholder, name: duplicateCount === 0 ? label : `${label} (${duplicateCount + 1})`, ...classification };
  });
}

function containsRange(outer: SqlRange, inner: SqlRange): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

function classifySlot(
  placeholder: Placeholder,
  range: SqlRange,
  statements: readonly Statement[],
): Pick<Slot, "context" | "column"> {
  const statement = statements.find((each) => containsRange(each, range));
  const token = statement?.tokens.find((each) => containsRange(getTokenRange([each]), range));
  // The placeholder is in a comment.
  if (!statement || !token) return { context: "quoted", column: undefined };
  const isSameToken = ({ start, end }: SqlRange): boolean =>
    start === token.start && end === token.start + token.text.length;
  const isValue =
    isNumericPlaceholder(placeholder) ||
    placeholder.range ||
    listNodes(statement.body)
      .flatMap(getValueExpressions)
      .some((value) => containsRange(value, range) && value.kind !== "subquery" && value.kind !== "operation");
  const isAlone = token.text.length === (token.kind === "string" ? 3 : 1);
  const destination = isAlone
    ? findDestinations(statement, EMPTY_SCHEMA).find(({ value, use }) => isSameToken(value) && use !== "matched")
    : undefined;
  const key = destination?.name ?? destination?.position;
  const [table] = statement.tables;
  return {
    context:
      token.kind === "string" && !placeholder.isParameter
        ? "quoted"
        : isValue || placeholder.isParameter
          ? "value"
          : "structure",
    column: table && key !== undefined ? { table, key } : undefined,
  };
}

/** The direct children of `node` that are values, as opposed to names or clauses. */
function getValueExpressions(node: TreeNode): readonly Expression[] {
  switch (node.kind) {
    case "insert":
      return [...node.rows.flatMap(({ values }) => values), ...node.onDuplicate.map(({ value }) => value)];
    case "update":
      return [...node.assignments.map(({ value }) => value), ...node.limit];
    case "select":
      return [...node.items.slice(1).map(({ value }) => value), ...node.limit];
    case "set":
      return node.settings.flatMap(({ value }) => value ?? []);
    case "call":
      return node.args;
    case "operation":
      return /^(AND|OR|XOR|NOT)$/.test(node.operator)
        ? []
        : /^(INTERVAL|NEGATE|CASE RESULTS)$/.test(node.operator)
          ? node.args
          : node.args.slice(1);
    default:
      return "limit" in node ? node.limit : [];
  }
}
