// Finds the placeholders and literals of a statement that become parameters.

import type { SqlRange } from "../sql/ast";
import { type Destination, findDestinations } from "../sql/resolve/destinations";
import { parseSqlType } from "../sql/schema/column-types";
import type { ColumnType, Schema } from "../sql/schema/schema";
import type { Statement } from "../sql/statement";
import { getTokenRange, isSymbol } from "../sql/tokens";
import { listNodes } from "../sql/walk";
import { getComparedType, getLiteralType, getValueType, UNKNOWN_TYPE } from "./parameter-types";
import type { GenerationError, Parameter } from "./plan";
import { createUnknownTextError } from "./selected-text";
import type { SourceValue } from "./source-values";

/** The range of the SQL that a parameter replaces. */
export interface Slot extends SqlRange {
  readonly parameter: Parameter;
}

type Target = Pick<Destination, "value" | "name" | "type" | "operator"> & Partial<Pick<Destination, "use">>;

/** A slot for every `?`. `values` describes those that the sketch fills. */
export function findPlaceholderSlots(
  statement: Statement,
  schema: Schema,
  values: readonly (SourceValue | undefined)[],
): Slot[] | GenerationError {
  const counts = listNodes(statement.body).flatMap((node) =>
    "limit" in node
      ? node.limit.map((value, index) => ({
          value,
          name: index === 0 ? "limit" : "offset",
          type: parseSqlType("INT UNSIGNED"),
        }))
      : [],
  );
  const settings =
    statement.body.kind === "set"
      ? statement.body.settings.flatMap(({ name, value }) => (value ? { name, value, type: undefined } : []))
      : [];
  const targets: Target[] = [...counts, ...settings, ...findDestinations(statement, schema)];
  const slots: Slot[] = [];
  for (const [index, mark] of statement.tokens.filter((token) => isSymbol(token, "?")).entries()) {
    const target = targets.find(({ value }) => value.kind === "placeholder" && value.start === mark.start);
    const source = values[index];
    const column = target && getTargetType(target);
    const type = source ? getValueType(source.format, column) : column;
    // Text of unknown content counts as one number only where the statement allows nothing else.
    if (source?.format.kind === "unknown" && (!target || target.operator === "IN" || (column && !type)))
      return createUnknownTextError(`${source.label} is not between quotes and can be any SQL`);
    const name = target?.name ?? (source?.example === undefined ? source?.label : undefined) ?? "value";
    const storesDigits = source?.format.kind === "float" && target?.use === "stored" && column?.family === "text";
    slots.push(
      createSlot(getTokenRange([mark]), {
        name,
        type: type ?? UNKNOWN_TYPE,
        guessed: !type,
        isCompared: target?.use === "compared",
        example: source?.example,
        source: storesDigits ? { ...source, isQuoted: true } : source,
      }),
    );
  }
  return slots;
}

/** A slot for each literal that goes to a column or an argument, and that a C++ value can carry. */
export function findLiteralSlots(statement: Statement, schema: Schema): Slot[] {
  if (statement.kind === "ddl" || statement.kind === "set") return [];
  return findDestinations(statement, schema).flatMap((destination) => {
    const { value, name = "value" } = destination;
    // TRUE, FALSE and N'text' start with a word.
    if (
      value.kind !== "literal" ||
      statement.tokens.some(({ start, kind }) => start === value.start && kind === "word")
    )
      return [];
    const type = getLiteralType(value, getTargetType(destination));
    return type
      ? createSlot(value, { name, type, example: value.value, isCompared: destination.use === "compared" })
      : [];
  });
}

function getTargetType({ type, use }: Target): ColumnType | undefined {
  if (use === "matched") return UNKNOWN_TYPE;
  return type && use === "compared" ? getComparedType(type) : type;
}

function createSlot({ start, end }: SqlRange, parameter: Omit<Parameter, "role" | "nullable">): Slot {
  return { start, end, parameter: { role: "parameter", nullable: true, ...parameter } };
}
