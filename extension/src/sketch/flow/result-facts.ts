import { toSpanKey } from "../source";
import type { StringTemplate } from "../string-template";
import type { Call, Expression } from "../syntax/ast";
import type { Cell } from "./cell";
import type { SendCall } from "./facts";
import type { NumberType, Type } from "./types";

/** A column of the result of one of `sends`. Instances are interned. */
export interface ColumnRef {
  readonly id: number;
  readonly sends: readonly SendCall[];
  /** Undefined when the index is not constant. */
  readonly index: number | undefined;
}

/** The expected reply to the last statement on a connection. */
export interface Reply {
  /** Undefined when there is nothing to read. */
  readonly send: SendCall | undefined;
  /** `one-row` always has a row if it succeeds. `unknown` is for a statement whose text is unknown. */
  readonly kind: "rows" | "one-row" | "call" | "none" | "unknown";
}

export type ColumnAction =
  /** `values[i]` or `fields[i]`. */
  | { readonly kind: "index" }
  /** The bundled library's `read()`, into `type`; `skip()` has none. `size` is its second argument. */
  | {
      readonly kind: "read";
      readonly type: Type | undefined;
      readonly into: Cell | undefined;
      readonly size: number | undefined;
    }
  /** A function such as `atoi` returns `type`, or its result is converted to `type`. */
  | { readonly kind: "number"; readonly type: NumberType }
  /**
   * `text` is the whole content of `buffer` after the copy. With `fillsSize`, a text that reaches `limit` has no final
   * NUL.
   */
  | {
      readonly kind: "copy";
      readonly buffer: Cell;
      readonly text: StringTemplate;
      readonly limit: number | undefined;
      readonly fillsSize: boolean;
    }
  /** The pointer is used in place of the value: stored as a number, or compared with `other`. */
  | { readonly kind: "address"; readonly other: Expression | undefined }
  | { readonly kind: "equals"; readonly text: string; readonly ignoresCase: boolean }
  /** One character of the value is accessed. */
  | { readonly kind: "character" }
  /**
   * `followed`: passed to a function that dereferences it. `parsed`: split or searched. `shown`: any other library
   * call.
   */
  | { readonly kind: "pointer-test" | "is-null" | "measured" | "followed" | "parsed" | "shown" };

export type ColumnUse = ColumnAction & { readonly column: ColumnRef; readonly at: Expression };

/** How the sketch uses query results. The rules check these facts against the schema. */
export class ResultFacts {
  /** Whether the sketch has accessed a row's values. Until then, the tracking of values is skipped. */
  hasValues = false;
  /** The statements that each result access, such as `get_columns()`, can follow. Undefined is an unknown statement. */
  readonly sendsByResultCall = new Map<Call, Set<SendCall | undefined>>();
  /** The statements whose column count the sketch reads. */
  readonly sendsWithColumnCountRead = new Set<SendCall>();
  /** The column that each call such as `atoi` last converted. */
  readonly columnsByConversion = new Map<Expression, ColumnRef>();
  private readonly usesByKey = new Map<string, ColumnUse>();
  private readonly usesByIndex = new Map<number | undefined, ColumnUse[]>();
  private readonly columns = new Map<string, ColumnRef>();

  internColumn(sends: readonly SendCall[], index: number | undefined): ColumnRef {
    const key = `${index} ${sends.map(({ call, site }) => toSpanKey(call.span) + toSpanKey(site.span)).sort()}`;
    const column = this.columns.get(key) ?? { id: this.columns.size, sends, index };
    this.columns.set(key, column);
    return column;
  }

  /** `detail` distinguishes uses of one kind at one location. */
  recordUse(column: ColumnRef, at: Expression, action: ColumnAction, detail: string | number = ""): void {
    const key = `${action.kind} ${column.id} ${toSpanKey(at.span)} ${detail}`;
    if (this.usesByKey.has(key)) return;
    const use = { ...action, column, at };
    this.usesByKey.set(key, use);
    if (!this.usesByIndex.get(column.index)?.push(use)) this.usesByIndex.set(column.index, [use]);
  }

  getUses<Kind extends ColumnUse["kind"]>(...kinds: Kind[]): (ColumnUse & { kind: Kind })[] {
    return filterByKind([...this.usesByKey.values()], kinds);
  }

  /** The uses that may be of the column at `index` of some result. */
  findUsesAtIndex<Kind extends ColumnUse["kind"]>(
    index: number | undefined,
    ...kinds: Kind[]
  ): (ColumnUse & { kind: Kind })[] {
    if (index === undefined) return this.getUses(...kinds);
    return filterByKind(
      [index, undefined].flatMap((each) => this.usesByIndex.get(each) ?? []),
      kinds,
    );
  }
}

/** Empty `kinds` match every use. */
function filterByKind<Kind extends ColumnUse["kind"]>(
  uses: readonly ColumnUse[],
  kinds: readonly Kind[],
): (ColumnUse & { kind: Kind })[] {
  return uses.filter(
    (use): use is ColumnUse & { kind: Kind } => kinds.length === 0 || kinds.includes(use.kind as Kind),
  );
}
