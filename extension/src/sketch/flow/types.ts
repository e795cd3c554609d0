import type { Board } from "../../targets/boards";
import type { Expression, Program, TypeSyntax } from "../syntax/ast";

export interface NumberType {
  readonly kind: "number";
  /** The name as written, for messages. */
  readonly name: string;
  readonly bytes: number;
  readonly isFloat: boolean;
  /** The range of the type. Infinite for floats. */
  readonly min: number;
  readonly max: number;
}

export interface ArrayType {
  readonly kind: "array";
  readonly of: Type;
  readonly length: number | undefined;
}

export type Type =
  | NumberType
  | ArrayType
  | { readonly kind: "pointer" | "reference"; readonly to: Type }
  /** `auto`, `void` and unknown types are classes without a definition. */
  | { readonly kind: "class"; readonly name: string; readonly queue?: QueueType };

export interface QueueType {
  readonly capacity: number | undefined;
  readonly values: readonly Type[];
}

export const AUTO: Type = { kind: "class", name: "auto" };
export const STRING: Type = { kind: "class", name: "String" };

/** The C++ types, with the sizes of one board. */
export class TypeTable {
  readonly bool: NumberType = { ...createIntegerType("bool", 1, false), max: 1 };
  readonly char = createIntegerType("char", 1, true);
  readonly int: NumberType;
  readonly unsigned: NumberType;
  readonly long = createIntegerType("long", 4, true);
  readonly unsignedLong = createIntegerType("unsigned long", 4, false);
  readonly longLong = createIntegerType("long long", 8, true);
  readonly float = createFloatType("float", 4);
  readonly double: NumberType;
  private readonly byName = new Map<string, NumberType>();

  constructor(
    board: Board,
    private readonly program: Program,
  ) {
    this.int = createIntegerType("int", board.intBytes, true);
    this.unsigned = createIntegerType("unsigned int", board.intBytes, false);
    this.double = createFloatType("double", board.doubleBytes);
    const sized = [1, 2, 4, 8].flatMap((bytes) => [
      createIntegerType(`int${bytes * 8}_t`, bytes, true),
      createIntegerType(`uint${bytes * 8}_t`, bytes, false),
    ]);
    const arduino = [
      { ...this.bool, name: "boolean" },
      createIntegerType("byte", 1, false),
      createIntegerType("word", board.intBytes, false),
      createIntegerType("size_t", board.pointerBytes, false),
      createIntegerType("time_t", 4, false),
    ];
    for (const type of [this.bool, this.char, this.int, this.long, this.float, this.double, ...sized, ...arduino]) {
      this.byName.set(type.name, type);
    }
  }

  findNumberType(name: string): NumberType | undefined {
    const known = this.byName.get(name);
    if (known || !(name.includes(" ") || ["unsigned", "signed", "short"].includes(name))) return known;
    if (!/^(unsigned|signed|long|short|int|char)\b/.test(name)) return undefined;
    const words = name.split(" ");
    if (words.includes("double")) return this.double;
    const longs = words.filter((word) => word === "long").length;
    const bytes = words.includes("char") ? 1 : words.includes("short") ? 2 : longs > 0 ? longs * 4 : this.int.bytes;
    const type = createIntegerType(name, bytes, !words.includes("unsigned"));
    this.byName.set(name, type);
    return type;
  }

  resolve(
    syntax: TypeSyntax,
    evaluateConstant: (length: Expression) => number | undefined,
    openAliases: readonly string[] = [],
  ): Type {
    if (syntax.kind === "array") {
      return {
        kind: "array",
        of: this.resolve(syntax.of, evaluateConstant, openAliases),
        length: syntax.length && evaluateConstant(syntax.length),
      };
    }
    if (syntax.kind !== "name")
      return { kind: syntax.kind, to: this.resolve(syntax.to, evaluateConstant, openAliases) };
    if (syntax.queue) {
      const values = syntax.queue.values.map((value) => this.resolve(value, evaluateConstant, openAliases));
      return { kind: "class", name: syntax.name, queue: { capacity: evaluateConstant(syntax.queue.capacity), values } };
    }
    const alias = openAliases.includes(syntax.name) ? undefined : this.program.typeAliases.get(syntax.name);
    if (alias) return this.resolve(alias, evaluateConstant, [...openAliases, syntax.name]);
    return (
      this.findNumberType(syntax.name) ?? (syntax.name === "string" ? STRING : { kind: "class", name: syntax.name })
    );
  }

  /** C's usual arithmetic conversions. */
  getCommonType(left: NumberType, right: NumberType): NumberType {
    if (left.isFloat !== right.isFloat) return left.isFloat ? left : right;
    const wider =
      left.bytes !== right.bytes ? (left.bytes > right.bytes ? left : right) : left.min === 0 ? left : right;
    return wider.bytes < this.int.bytes ? this.int : wider;
  }
}

function createIntegerType(name: string, bytes: number, signed: boolean): NumberType {
  const size = 2 ** (bytes * 8);
  return {
    kind: "number",
    name,
    bytes,
    isFloat: false,
    min: signed ? -size / 2 : 0,
    max: (signed ? size / 2 : size) - 1,
  };
}

function createFloatType(name: string, bytes: number): NumberType {
  return { kind: "number", name, bytes, isFloat: true, min: -Infinity, max: Infinity };
}

export function isClass(type: Type, name: string): boolean {
  return type.kind === "class" && type.name === name;
}

export function isCharArray(type: Type): boolean {
  return type.kind === "array" && type.of.kind === "number" && type.of.name === "char";
}

export function isTextType(type: Type): boolean {
  return isCharArray(type) || isClass(type, "String");
}

export function formatType(type: Type): string {
  if (type.kind === "number" || type.kind === "class") return type.name;
  if (type.kind === "array") return `${formatType(type.of)}[${type.length ?? ""}]`;
  return formatType(type.to) + (type.kind === "pointer" ? "*" : "&");
}
