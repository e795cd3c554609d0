// Seeded values of every column type, and what `read()` must give for each. The host and the virtual Uno share them.
import { join } from "node:path";
import fc from "fast-check";
import { createConnection, type RowDataPacket } from "mysql2/promise";
import type { TestServer } from "../testbed/database-server";

const SEED = 19;

const createIntegerArbitrary = (min: bigint, max: bigint) =>
  fc.oneof(fc.bigInt(min, max), fc.constantFrom(min, max)).map(String);
const createSignedArbitrary = (bitCount: bigint) =>
  createIntegerArbitrary(-(2n ** (bitCount - 1n)), 2n ** (bitCount - 1n) - 1n);
const createUnsignedArbitrary = (bitCount: bigint) => createIntegerArbitrary(0n, 2n ** bitCount - 1n);
const createDecimalArbitrary = (integerCount: number, fractionCount: number) =>
  fc.stringMatching(new RegExp(`^-?[0-9]{1,${integerCount}}\\.[0-9]{${fractionCount}}$`), { size: "max" });
/** With values whose bytes are ASCII digits. */
const createBitArbitrary = (bitCount: bigint) =>
  fc.oneof(
    createUnsignedArbitrary(bitCount),
    fc.constant(String(BigInt.asUintN(Number(bitCount), 0x3132333435363735n))),
  );
const createQuotedArbitrary = (...texts: string[]) => fc.constantFrom(...texts.map((text) => `'${text}'`));
const FINITE = { noNaN: true, noDefaultInfinity: true };

/** Each type with its SQL literals. */
const COLUMN_TYPES: [string, fc.Arbitrary<string>][] = [
  ["TINYINT", createSignedArbitrary(8n)],
  ["SMALLINT UNSIGNED", createUnsignedArbitrary(16n)],
  ["MEDIUMINT", createSignedArbitrary(24n)],
  ["INT(60) ZEROFILL", createUnsignedArbitrary(32n)],
  ["BIGINT", createSignedArbitrary(64n)],
  ["BIGINT UNSIGNED", createUnsignedArbitrary(64n)],
  ["DECIMAL(10,2)", createDecimalArbitrary(8, 2)],
  ["DECIMAL(65,30)", createDecimalArbitrary(35, 30)],
  ["DECIMAL(65,0)", createIntegerArbitrary(-(10n ** 65n) + 1n, 10n ** 65n - 1n)],
  ["FLOAT", fc.float({ ...FINITE, min: -(2 ** 127), max: 2 ** 127 }).map((value) => value.toExponential())],
  ["DOUBLE", fc.oneof(fc.double(FINITE), fc.float(FINITE)).map((value) => value.toExponential())],
  ...[1n, 5n, 6n, 8n, 16n, 33n, 64n].map((count): [string, fc.Arbitrary<string>] => [
    `BIT(${count})`,
    createBitArbitrary(count),
  ]),
  ["YEAR", createIntegerArbitrary(1901n, 2155n)],
  ["DATE", createQuotedArbitrary("2024-05-06")],
  ["TIME(2)", createQuotedArbitrary("12:34:56", "-00:00:01")],
  ["DATETIME", createQuotedArbitrary("2024-05-06 12:34:56")],
  ["TIMESTAMP NULL", createQuotedArbitrary("2024-05-06 12:34:56")],
  // 16777217 is halfway between two floats, and a double rounds the longer text to it.
  [
    "VARCHAR(40)",
    createQuotedArbitrary("0x1A", "inf", "nan", " 21.50", "+.5", "1e", "-", "1.2.3", "16777217.0000000001", "1E5"),
  ],
  ["VARBINARY(8)", fc.constantFrom("'53'", "X'01'", "X'3500'")],
  ["ENUM('7','on')", createQuotedArbitrary("7", "on")],
  ["SET('1','2')", createQuotedArbitrary("2", "1,2")],
  ["JSON", createQuotedArbitrary("2.5", "[1]", "true")],
];

export const COLUMN_COUNT = COLUMN_TYPES.length;

/** Undefined where `read()` must return false. */
export interface ExpectedRead {
  readonly label: string;
  readonly float: number | undefined;
  readonly double: number | undefined;
  readonly int64: bigint | undefined;
  readonly bool: boolean | undefined;
}

/** Creates garden.numbers, and returns the expected reads of its values, row by row. */
export async function createNumbersTable(server: TestServer, rowCount: number): Promise<ExpectedRead[]> {
  const rows = fc.sample(fc.tuple(...COLUMN_TYPES.map(([, values]) => values)), { seed: SEED, numRuns: rowCount });
  await server.query(`CREATE TABLE garden.numbers (${COLUMN_TYPES.map(([type], index) => `c${index} ${type}`)});
    INSERT INTO garden.numbers VALUES ${rows.map((row) => `(${row})`)}`);
  const columns = COLUMN_TYPES.map(([type], index) => (/^BIT/.test(type) ? `c${index} + 0` : `c${index}`));
  const connection = await createConnection({ socketPath: join(server.directory, "socket"), user: "root" });
  const [stored] = await connection.query<RowDataPacket[][]>({
    sql: `SELECT ${columns} FROM garden.numbers`,
    rowsAsArray: true,
    typeCast: (field) => field.string("latin1"),
  });
  await connection.end();
  return stored.flatMap((row) =>
    row.map((text, index) => computeExpectedRead(String(text), `${COLUMN_TYPES[index][0]} ${text}`)),
  );
}

function computeExpectedRead(text: string, label = text): ExpectedRead {
  const [isNumber, sign, whole, fraction = "", exponent] =
    /^ *([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?$/i.exec(text) ?? [];
  if (!isNumber) return { label, float: undefined, double: undefined, int64: undefined, bool: undefined };
  const magnitude = BigInt(whole);
  const integer = sign === "-" ? -magnitude : magnitude;
  const float = roundToFloat(BigInt(whole + fraction), Number(exponent ?? 0) - fraction.length);
  return {
    label,
    float: Number.isFinite(float) ? (sign === "-" ? -float : float) : undefined,
    double: Number(text),
    int64: !exponent && BigInt.asIntN(64, integer) === integer ? integer : undefined,
    bool: !exponent && magnitude < 2n ** 64n ? Number(text) !== 0 : undefined,
  };
}

/** The float nearest to significand * 10^exponent. `Math.fround(Number(text))` would round twice. */
function roundToFloat(significand: bigint, exponent: number): number {
  const SCALE_BITS = 200;
  const numerator = (significand * 10n ** BigInt(Math.max(exponent, 0))) << BigInt(SCALE_BITS);
  const denominator = 10n ** BigInt(Math.max(-exponent, 0));
  const droppedBits = Math.max((numerator / denominator).toString(2).length - 50, 0);
  const divisor = denominator << BigInt(droppedBits);
  // An odd last bit records the remainder, which makes the second rounding exact.
  const truncated = (numerator / divisor) | (numerator % divisor ? 1n : 0n);
  return Math.fround(Number(truncated) * 2 ** (droppedBits - SCALE_BITS));
}

/** Edge cases, longitudes and random encodings. */
export function sampleFloats(count: number): number[] {
  const edges = [0, 21.3, 0.1, 0.01, 151.20932, 16777216, 123456792, 2 ** 53, 2 ** 63, 2 ** 64, 2 ** -126, 2 ** -149];
  // The largest float, and the two neighbors that a double rounding of 7.038531e-26 confuses.
  const hazards = [3.4028234e38, 7.0385307e-26, 7.0385313e-26];
  const longitudes = fc.integer({ min: -180e6, max: 180e6 }).map((microdegrees) => microdegrees / 1e6);
  const encodings = fc.integer({ min: 0, max: 0x7f7fffff }).map((encoding) => decodeFloat(encoding));
  const random = fc.sample(fc.noBias(fc.oneof(longitudes, encodings)), { seed: SEED, numRuns: count });
  return [...edges, ...hazards, ...random].map(Math.fround);
}

function decodeFloat(encoding: number): number {
  return new Float32Array(Uint32Array.of(encoding).buffer)[0];
}

export const FLOATS_TABLE = `CREATE TABLE garden.floats
  (id INT AUTO_INCREMENT PRIMARY KEY, f FLOAT, d DOUBLE, whole DECIMAL(65,0))`;

/** The values that garden.floats, with one row for each, does not hold exactly and in the fewest digits. */
export async function findChangedFloats(server: TestServer, values: readonly number[]): Promise<unknown[]> {
  const rows = await server.query<{ f: number; d: number; whole: string }>(
    "SELECT f + 0e0 AS f, d, whole FROM garden.floats ORDER BY id",
  );
  return values.flatMap((value, index) => {
    const { f, d, whole } = rows[index];
    const isWhole = Number.isInteger(value) && Math.abs(value) < 2 ** 64;
    const digitCount = d.toExponential().replace(/e.*|\D/g, "").length;
    const shorter = digitCount > 1 ? value.toPrecision(digitCount - 1) : "";
    const isShortest =
      computeExpectedRead(shorter).float !== value ||
      Math.fround(Number(shorter)) !== value ||
      Math.abs(Number(shorter)) > decodeFloat(0x7f7fffff);
    const isExact = isWhole ? d === value && BigInt(whole) === BigInt(value) : Math.fround(d) === value && isShortest;
    return f === value && isExact ? [] : [{ value, ...rows[index] }];
  });
}
