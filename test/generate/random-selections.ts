import { escapePrintfFormat, toCppString } from "../../extension/src/generate/cpp-literal";
import { SeededRandom } from "../sql/differential/seeded-random";

/** A statement in a sketch, with the text that the sketch sends, which is computed without the sketch model. */
export interface RandomSelection {
  /** Defines `run()`, and has a «selection». The comment CALL marks where the generated call can go. */
  readonly code: string;
  readonly isBare: boolean;
  readonly expectedSql: string;
  /** The value of each variable that `code` declares. */
  readonly variables: ReadonlyMap<string, string>;
  /** The sketch can send more than one statement, or one that parameters cannot express. */
  readonly mustRefuse: boolean;
}

interface Variable {
  readonly name: string;
  readonly type: "long" | "float" | "String";
  readonly value: string;
  readonly decimals: number;
}

type Piece = string | Variable;

const COLUMNS = {
  sensor: "long",
  counter: "long",
  celsius: "float",
  latitude: "float",
  level: "float",
  place: "String",
  mode: "String",
  taken: "String",
} as const;
const LITERALS = {
  long: ["9", "0", "-1", "128", "40000", "-2147483649", "9007199254740993", "2.5"],
  float: ["21.54", "21.55", "1000", "-0.04", "48.1234567", "16777217", "1.5e-12", "0.1234567890123456789", "20.50"],
  String: ["'shed'", "'it''s 5% ?'", String.raw`'a\\b'`, "''", "'2024-01-31 12:00:00'", `"longer than the column"`],
};
const VALUES = {
  long: ["9", "-1", "0", "300", "70000", "-2147483647"],
  float: ["21.5432", "-0.0417", "1234.5678", "20.0", "0.3333"],
  String: ["shed", "on", "a b", "50%"],
};
const HAZARDS = [
  `if (digitalRead(2)) sql += " LIMIT 1";`,
  `while (digitalRead(2)) sql += " ";`,
  "sql.remove(sql.length() - 1);",
  "sql.toUpperCase();",
  "sql += Serial.readString();",
];

export function createRandomSelections(seed: number, count: number): RandomSelection[] {
  const random = new SeededRandom(seed);
  return Array.from({ length: count }, () => {
    const style = random.pick(["bare", "append", "append", "plus", "plus", "sprintf", "strcat"] as const);
    const pieces = createStatement(random, style !== "bare" && random.chance(0.7));
    const variables = pieces.filter((piece) => typeof piece !== "string");
    const expectedSql = pieces.map((piece) => (typeof piece === "string" ? piece : formatValue(piece))).join("");
    const hazard = (style === "append" || style === "plus") && random.chance(0.2) ? random.pick(HAZARDS) : "";
    const body =
      style === "bare"
        ? random.pick([`«${expectedSql}»`, `if (millis() + 1) «${expectedSql}»;\n  else Serial.println(F("else"));`])
        : `${buildText(random, style, pieces)}\n  ${hazard}\n  MySQL_Cursor(&conn).execute(sql${style === "append" || style === "plus" ? ".c_str()" : ""});\n  /*CALL*/`;
    return {
      code: `__attribute__((noinline)) void run() {\n  ${variables.map((each) => declareVariable(random, each)).join(" ")}\n  ${body}\n}\n`,
      isBare: style === "bare",
      expectedSql,
      variables: new Map(variables.map(({ name, value }) => [name, value])),
      mustRefuse: hazard !== "",
    };
  });
}

function createStatement(random: SeededRandom, hasVariables: boolean): Piece[] {
  let variableCount = 0;
  const createValue = (column: string): Piece[] => {
    const type: Variable["type"] = COLUMNS[column];
    if (!hasVariables || random.chance(0.3)) return [random.pick(LITERALS[type])];
    const variable = {
      name: `v${variableCount++}`,
      type,
      value: random.pick(VALUES[type]),
      decimals: 1 + random.below(3),
    };
    if (random.chance(0.15)) return ["'node-", variable, "%'"];
    return type === "String" || random.chance(0.25) ? ["'", variable, "'"] : [variable];
  };
  const joinPieces = (lists: Piece[][], separator: string): Piece[] =>
    lists.flatMap((list, index) => (index === 0 ? list : [separator, ...list]));
  const pickColumns = (): string[] => random.some(Object.keys(COLUMNS), 1 + random.below(2));
  const conditions = pickColumns().map((column): Piece[] =>
    random.chance(0.2)
      ? [`${column} BETWEEN `, ...createValue(column), " AND ", ...createValue(column)]
      : [`${column} ${random.pick(["=", ">=", "<", "<>"])} `, ...createValue(column)],
  );
  const where = [" WHERE ", ...joinPieces(conditions, random.pick([" AND ", " OR "]))];
  const columns = pickColumns();
  const values = columns.map(createValue);
  const assignments = columns.map((column, index) => [`${column} = `, ...values[index]]);
  return random.pick([
    [`INSERT INTO garden.samples (${columns.join(", ")}) VALUES (`, ...joinPieces(values, ", "), ")"],
    ["UPDATE garden.samples SET ", ...joinPieces(assignments, ", "), ...where],
    ["DELETE FROM garden.samples", ...where],
  ]);
}

function formatValue({ type, value, decimals }: Variable): string {
  return type === "float" ? Number(value).toFixed(decimals) : value;
}

/** The model knows the text of a String literal, and not that of a substring. */
function declareVariable(random: SeededRandom, { name, type, value }: Variable): string {
  if (type !== "String") return `volatile ${type} ${name} = ${value};`;
  return `String ${name} = ${random.chance(0.5) ? `"${value}"` : `String("x${value}").substring(1)`};`;
}

/** Joins some adjacent strings, and selects all of the code or a part of its first literal. */
function buildText(
  random: SeededRandom,
  style: "append" | "plus" | "sprintf" | "strcat",
  pieces: readonly Piece[],
): string {
  const merged: Piece[] = [];
  for (const piece of pieces) {
    const isJoined = typeof merged.at(-1) === "string" && typeof piece === "string" && random.chance(0.7);
    merged.push(isJoined ? `${merged.pop()}${piece}` : piece);
  }
  const variables = merged.filter((piece) => typeof piece !== "string");
  const conversions = variables
    .filter(({ type }) => type !== "String")
    .map(({ name, type, decimals }) =>
      type === "float"
        ? `char ${name}Text[16]; dtostrf(${name}, 1, ${decimals}, ${name}Text);`
        : `char ${name}Text[16]; ltoa(${name}, ${name}Text, 10);`,
    );
  const toStringOperand = (piece: Piece): string =>
    typeof piece === "string"
      ? toCppString(piece)
      : `String(${piece.name}${piece.type === "float" ? `, ${piece.decimals}` : ""})`;
  const toCharPointer = (piece: Piece): string =>
    typeof piece === "string" ? toCppString(piece) : `${piece.name}${piece.type === "String" ? ".c_str()" : "Text"}`;
  const format = merged.map((piece) =>
    typeof piece === "string" ? escapePrintfFormat(piece) : piece.type === "long" ? "%ld" : "%s",
  );
  const formatArguments = variables.map((each) => (each.type === "long" ? each.name : toCharPointer(each)));
  const [first, ...rest] = merged;
  const code = {
    append: `String sql = ${toStringOperand(first)}; ${rest.map((piece) => `sql += ${toStringOperand(piece)};`).join(" ")}`,
    plus: `String sql = ${[`String(${toStringOperand(first)})`, ...rest.map(toStringOperand)].join(" + ")};`,
    sprintf: `snprintf(${["sql", "sizeof sql", toCppString(format.join("")), ...formatArguments].join(", ")});`,
    strcat: `strcpy(sql, ${toStringOperand(first)}); ${rest.map((piece) => `strcat(sql, ${toCharPointer(piece)});`).join(" ")}`,
  }[style];
  const setup = style === "sprintf" || style === "strcat" ? `char sql[300]; ${conversions.join(" ")}\n  ` : "";
  return setup + (random.chance(0.5) ? `«${code}»` : code.replace(/"(\w+)/, '"«$1»'));
}
