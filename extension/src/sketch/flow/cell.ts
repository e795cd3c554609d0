import type { Span } from "../source";
import type { Placeholder } from "../string-template";
import type { FunctionDefinition, StringLiteral, Variable } from "../syntax/ast";
import type { GhostField } from "./ghost-fields";
import { AUTO, isCharArray, isClass, type Type } from "./types";
import {
  createNumber,
  createTextValue,
  createUnknownAddress,
  createUnknownNumber,
  EMPTY_TEXT,
  NULL,
  UNKNOWN,
  type Value,
} from "./values";

export interface CellOrigin {
  readonly name: string;
  readonly span: Span;
  readonly type: Type;
  /** `foreign` is memory that the sketch did not declare: it belongs to a library or a missing file. */
  readonly storage: "global" | "local" | "heap" | "literal" | "foreign";
  readonly inFlash?: boolean;
  readonly variable?: Variable;
  readonly literal?: StringLiteral;
  /** The function, if this cell is the target of a function pointer. */
  readonly code?: FunctionDefinition;
  readonly parent?: Cell;
  /** Whether the cell represents all elements of a long array. */
  readonly isSummary?: boolean;
}

/** A longer array is kept as one cell for all its elements. */
const TRACKED_ELEMENTS = 16;
/** The same limit for an array of strings or objects that has an initializer list. */
const TRACKED_TABLE_ELEMENTS = 64;

/** An abstract memory location: one for each declaration, literal or `new`, however often that code runs. */
export class Cell {
  readonly id: number;
  readonly root: Cell;
  /** The cells of fields and elements, by name. */
  readonly children = new Map<string, Cell>();
  ghosts: Map<GhostField, Cell> | undefined = undefined;
  /** Of a pointer or a reference whose target is unknown: the cell that represents that target. */
  private pointee: Cell | undefined = undefined;
  /** The last list of touched cells that includes this cell, to deduplicate that list. */
  lastSummary: object | undefined = undefined;
  /** The constants that the cell is compared with. They are the widening thresholds of a counter. */
  bounds: readonly number[] = [];
  /** The value before the first write. */
  initial: Value;

  constructor(
    private readonly all: Cell[],
    readonly origin: CellOrigin,
  ) {
    this.root = origin.parent?.root ?? this;
    this.id = all.push(this) - 1;
    this.initial = origin.storage === "global" ? createZeroValue(origin.type) : createUnknownValue(origin);
  }

  get type(): Type {
    return this.origin.type;
  }

  /** The size in bytes of a char array. */
  get capacity(): number | undefined {
    return this.type.kind === "array" && isCharArray(this.type) ? this.type.length : undefined;
  }

  /** Whether the cell represents the unknown target of its parent. */
  get isUnknownPointee(): boolean {
    return this.origin.parent?.pointee === this;
  }

  get isLeaf(): boolean {
    return this.children.size === 0 && !this.ghosts && !this.pointee;
  }

  getChild(key: string, getOrigin: () => Partial<CellOrigin>): Cell {
    let cell = this.children.get(key);
    if (!cell) {
      cell = this.createInner(getOrigin());
      this.children.set(key, cell);
    }
    return cell;
  }

  getPointee(origin: Partial<CellOrigin>): Cell {
    this.pointee ??= this.createInner({ ...origin, storage: "foreign" });
    return this.pointee;
  }

  findGhost(field: GhostField): Cell | undefined {
    return this.ghosts?.get(field);
  }

  /** Creates the cell of `field` on first use. */
  getGhost(field: GhostField): Cell {
    let cell = this.findGhost(field);
    if (!cell) {
      cell = this.createInner({ storage: "foreign", isSummary: false });
      this.ghosts ??= new Map();
      this.ghosts.set(field, cell);
    }
    return cell;
  }

  /** The elements that an index from `min` to `max` can select. */
  getElements(min: number, max: number): Cell[] {
    const { type } = this;
    if (type.kind !== "array") return [this];
    const { name, variable } = this.origin;
    const isTable =
      type.of.kind !== "number" && variable?.initializer?.kind === "list" && variable.initializer.items.length > 1;
    if (type.length === undefined || type.length > (isTable ? TRACKED_TABLE_ELEMENTS : TRACKED_ELEMENTS)) {
      return [this.getChild("[]", () => ({ name: `${name}[]`, type: type.of, isSummary: true }))];
    }
    const cells: Cell[] = [];
    for (let index = Math.max(min, 0); index <= Math.min(max, type.length - 1); index++) {
      cells.push(this.getChild(`[${index}]`, () => ({ name: `${name}[${index}]`, type: type.of })));
    }
    return cells;
  }

  /** This cell and all its descendants. */
  listSubtree(): Cell[] {
    if (this.isLeaf) return [this];
    const inner = [
      ...this.children.values(),
      ...(this.ghosts?.values() ?? []),
      ...(this.pointee ? [this.pointee] : []),
    ];
    return [this, ...inner.flatMap((cell) => cell.listSubtree())];
  }

  private createInner(origin: Partial<CellOrigin>): Cell {
    const { name, span, storage, inFlash, isSummary } = this.origin;
    return new Cell(this.all, { name, span, storage, inFlash, isSummary, type: AUTO, parent: this, ...origin });
  }
}

export function createZeroValue(type: Type): Value {
  if (type.kind === "number") return createNumber(type, 0);
  if (type.kind === "pointer") return NULL;
  if (isClass(type, "IPAddress")) return createUnknownAddress("the address is set while the sketch runs");
  return isCharArray(type) || isClass(type, "String") ? EMPTY_TEXT : UNKNOWN;
}

export function createUnknownValue(
  { type, name, span }: Pick<CellOrigin, "type" | "name" | "span">,
  taintSource?: string,
): Value {
  if (type.kind === "number") return { ...createUnknownNumber(type), taintSource };
  if (isClass(type, "IPAddress")) return createZeroValue(type);
  if (!isCharArray(type) && !isClass(type, "String")) return UNKNOWN;
  const length = type.kind === "array" ? type.length : undefined;
  return createTextValue([
    createTextPlaceholder(name, span, length === undefined ? Infinity : Math.max(length - 1, 0), taintSource),
  ]);
}

/** A placeholder for unknown text. Only tainted text is assumed to reach `maxBytes`. */
export function createTextPlaceholder(label: string, span: Span, maxBytes: number, taintSource?: string): Placeholder {
  return {
    kind: "placeholder",
    type: "text",
    label,
    span,
    minBytes: 0,
    maxBytes,
    trace: { isTypeRangeOnly: !taintSource, taintSource },
  };
}
