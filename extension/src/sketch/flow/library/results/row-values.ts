// Models the memory that `get_columns()` and `get_next_row()` return, and the column that each cell holds.

import type { Placeholder } from "../../../string-template";
import type { Call, Expression, Member } from "../../../syntax/ast";
import { type Cell, createTextPlaceholder } from "../../cell";
import type { SendCall } from "../../facts";
import type { Interpreter } from "../../interpreter";
import { markLive } from "../../lifetime";
import type { ColumnRef } from "../../result-facts";
import { isClass, type Type } from "../../types";
import {
  createNumber,
  createPointer,
  createTextValue,
  getConstant,
  getTargets,
  type PointerValue,
  type Value,
} from "../../values";

const ROW_VALUE_LABEL = "a value of the row";
const sendsByCell = new WeakMap<Cell, readonly SendCall[]>();
const columnsByCell = new WeakMap<Cell, ColumnRef>();
const placeholdersByColumn = new WeakMap<ColumnRef, Placeholder>();
/** The names are freed before the struct that points to them, so they have their own cell. */
const namesByColumns = new WeakMap<Cell, Cell>();

function createTextType({ types }: Interpreter): Type {
  return { kind: "array", of: types.char, length: undefined };
}

function createResultCell(
  interpreter: Interpreter,
  call: Call,
  sends: readonly SendCall[],
  name: string,
  type: Type,
): Cell {
  const role = `${name} ${interpreter.facts.results.internColumn(sends, undefined).id}`;
  const cell = interpreter.getSiteCell(call, role, () => ({ name, span: call.span, type, storage: "foreign" }));
  sendsByCell.set(cell, sends);
  markLive(interpreter, cell);
  return cell;
}

export function createRow(interpreter: Interpreter, call: Call, holder: Cell, sends: readonly SendCall[]): Value {
  const row = createResultCell(interpreter, call, sends, "the row", { kind: "class", name: "row_values" });
  // Refinements of the previous row's values do not apply to this row.
  for (const value of row.children.values()) interpreter.write(value, undefined);
  interpreter.write(holder.getGhost("row"), createPointer(row));
  return createPointer(row);
}

export function createColumns(interpreter: Interpreter, call: Call, holder: Cell, sends: readonly SendCall[]): Value {
  const columns = createResultCell(interpreter, call, sends, "the columns", { kind: "class", name: "column_names" });
  if (interpreter.sketch.index.usesMember("fields")) {
    const names = createResultCell(interpreter, call, sends, "the column names", {
      kind: "class",
      name: "field_struct",
    });
    namesByColumns.set(columns, names);
    interpreter.write(holder.getGhost("columnNames"), createPointer(names));
  }
  return createPointer(columns);
}

function getCellSends(cells: readonly Cell[]): SendCall[] {
  const lists = cells.map(({ root }) => sendsByCell.get(root) ?? []);
  return lists.some(({ length }) => length === 0) ? [] : [...new Set(lists.flat())];
}

function createPointerToAny(targets: readonly Cell[]): PointerValue {
  return { kind: "pointer", targets, offset: 0, maybeNull: false };
}

/** `row->values` is an array of pointers into memory with the lifetime of the row. `fields` works the same way. */
export function evaluateResultField(
  interpreter: Interpreter,
  owners: readonly Cell[],
  { name, span }: Member,
): Value | undefined {
  if (name === "num_fields") {
    for (const send of getCellSends(owners)) interpreter.facts.results.sendsWithColumnCountRead.add(send);
    return createNumber(interpreter.types.int, 1, 32);
  }
  const [owner] = owners;
  if (!owner) return undefined;
  const text = (cell: Cell, label: string): Cell =>
    cell.getChild("text", () => ({ name: label, span, type: createTextType(interpreter) }));
  const list = (cell: Cell, item: Cell): Cell => {
    const array = cell.getChild(name, () => ({
      type: { kind: "array", of: { kind: "pointer", to: item.type }, length: undefined },
    }));
    for (const element of array.getElements(0, 0)) element.initial = createPointer(item);
    return array;
  };
  if (name === "values" && isClass(owner.type, "row_values")) {
    interpreter.facts.results.hasValues = true;
    return createPointerToAny(owners.map((row) => list(row, text(row, ROW_VALUE_LABEL))));
  }
  if (name === "fields" && namesByColumns.has(owner)) {
    interpreter.facts.results.hasValues = true;
    return createPointerToAny(owners.map((columns) => list(columns, namesByColumns.get(columns) ?? columns)));
  }
  return isClass(owner.type, "field_struct") ? createPointerToAny(owners.map((names) => text(names, name))) : undefined;
}

/** `values[index]`. Undefined for any other array; an index into `fields` is only recorded. */
export function evaluateRowValue(
  interpreter: Interpreter,
  array: Value,
  index: Value,
  at: Expression,
): Value | undefined {
  if (!interpreter.facts.results.hasValues) return undefined;
  const lists = getTargets(array);
  const [first] = lists;
  const isOf = (name: string): boolean => lists.every((list) => list.root.children.get(name) === list);
  if (!first || !sendsByCell.has(first.root) || array.kind !== "pointer" || array.offset !== 0) return undefined;
  if (!isOf("values") && !isOf("fields")) return undefined;
  const { results } = interpreter.facts;
  const column = results.internColumn(getCellSends(lists), getConstant(index));
  results.recordUse(column, at, { kind: "index" });
  if (!isOf("values")) return undefined;
  const placeholder = placeholdersByColumn.get(column) ?? {
    ...createTextPlaceholder(ROW_VALUE_LABEL, at.span, Infinity),
    trace: { isTypeRangeOnly: true, column },
  };
  placeholdersByColumn.set(column, placeholder);
  const targets = lists.map(({ root }) => {
    const value = root.getChild(`value ${column.id}`, () => ({
      name: ROW_VALUE_LABEL,
      span: at.span,
      type: createTextType(interpreter),
    }));
    if (!columnsByCell.has(value)) value.initial = createTextValue([placeholder]);
    columnsByCell.set(value, column);
    return value;
  });
  // Every library has a null pointer past the last column.
  return { ...createPointerToAny(targets), maybeNull: true };
}

function getUniqueColumn(columns: readonly (ColumnRef | undefined)[]): ColumnRef | undefined {
  const [first, second] = new Set(columns.filter((column) => column !== undefined));
  return second ? undefined : first;
}

/** The column into whose row buffer the pointer `value` points. */
export function findPointedColumn(value: Value | undefined): ColumnRef | undefined {
  return value?.kind === "pointer" ? getUniqueColumn(value.targets.map((cell) => columnsByCell.get(cell))) : undefined;
}

/** The column whose complete value is `value`, in the row or in a copy. */
export function findValueColumn(interpreter: Interpreter, value: Value | undefined): ColumnRef | undefined {
  if (value?.kind !== "text" && value?.kind !== "pointer") return undefined;
  const contents = value.kind === "text" ? [value] : value.targets.map((cell) => interpreter.read(cell));
  const texts = contents.flatMap((content) => (content.kind === "text" ? content.variants : []));
  return (
    findPointedColumn(value) ??
    getUniqueColumn(
      texts.map(([part, next]) => (part?.kind === "placeholder" && !next ? part.trace?.column : undefined)),
    )
  );
}
