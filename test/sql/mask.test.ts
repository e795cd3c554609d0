import fc from "fast-check";
import { expect, it } from "vitest";
import { maskMessage, maskOutput, maskServerError, maskSql, NO_SECRETS } from "../../extension/src/sql/mask";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";

const schema = parseSchema([
  "CREATE TABLE u (name CHAR(9), pwd CHAR(9)); CREATE PROCEDURE enter(who CHAR(9), passwordHash CHAR(9)) DO 0",
]);
const createSecrets = (...passwords: string[]) => ({ passwords, schema });

/** § stands for the password. */
const TEMPLATES = [
  "ALTER USER a IDENTIFIED WITH x BY § REPLACE §",
  "SET PASSWORD = PASSWORD(§)",
  "SELECT 1 FROM u WHERE `password` = § AND name = 'n'",
  "SELECT 1 FROM u WHERE name = 'n' AND (§ <=> u.user_pass OR name = 'm')",
  "SELECT 1 FROM u WHERE pwd = SHA2(§, 256) LIMIT 1",
  "SELECT 1 FROM u WHERE BINARY MD5(Passwd) IN (§, §)",
  "SELECT pw LIKE §, 'n' FROM u",
  "INSERT INTO t (name, password_hash, n) VALUES ('n', §, 1), ('m', MD5(§), 2)",
  "INSERT INTO t SET name = 'n', wifiPassword = § ON DUPLICATE KEY UPDATE senha = §",
  "INSERT INTO t (name, pwd) SELECT 'n', § FROM DUAL",
  "INSERT INTO u VALUES ('n', §)",
  "UPDATE u SET pwd = §, name = 'n' WHERE id = 7",
  "SET @pwd := §",
  "CALL enter('n', §)",
];

it.each(TEMPLATES)("hides the password, and nothing else, in %s", (sql) => {
  expect(maskSql(sql.replaceAll("§", "'s3cret'"), createSecrets())).toBe(sql.replaceAll("§", "'***'"));
});

it.each([
  ["SET PASSWORD FOR 'a' = 'p'", "SET PASSWORD FOR '***' = '***'"],
  ["SELECT 1 FROM u WHERE pwd = 4711 AND id = 7", "SELECT 1 FROM u WHERE pwd = *** AND id = 7"],
  ["SELECT 1 FROM u WHERE pwd = tulip", "SELECT 1 FROM u WHERE pwd = ***"],
  ["SELECT 1 FROM u WHERE pwd = 'it's mine' AND id = 7", "SELECT 1 FROM u WHERE pwd = '***'"],
  ["INSERT INTO log VALUES ('login with tulip-42')", "INSERT INTO log VALUES ('login with ***')"],
])("hides it in %s", (sql, masked) => {
  expect(maskSql(sql, createSecrets("tulip-42"))).toBe(masked);
});

it.each([
  "SELECT password FROM u WHERE name = 'n'",
  "INSERT INTO t VALUES ('password', 'x')",
  "UPDATE t SET pin = 3, bypass = 'on', password_changed = '2024-01-01', passes = 2",
])("leaves %s alone", (sql) => {
  expect(maskSql(sql)).toBe(sql);
});

it("hides any password, wherever the statement is cut", () => {
  const password = fc.stringMatching(/^Zq[!#-&(-[\]-~ ]{4,20}$/);
  fc.assert(
    fc.property(fc.constantFrom(...TEMPLATES), password, fc.nat(120), (holder, value, length) => {
      // In a truncated statement, a value before the column's name cannot be identified as a password.
      const sql = holder.replaceAll("§", () => `'${value}'`).slice(0, holder.includes("(§ <=>") ? undefined : length);
      expect(maskSql(sql, createSecrets())).not.toContain("Zq");
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it.each([
  ["Duplicate entry 'n-hunt' for key 'one'", "Duplicate entry '***' for key 'one'"],
  ["Truncated incorrect DOUBLE value: 'hunter2'", "Truncated incorrect DOUBLE value: '***'"],
  ["Wrong near '= 'hunter2'' at line 1", "Wrong near '***' at line 1"],
  ["Unknown column 'hunter2' in 'WHERE'", "Unknown column '***' in 'WHERE'"],
  ["Unknown column 'nmae' in 'WHERE'", "Unknown column 'nmae' in 'WHERE'"],
])("masks the server's %s", (message, masked) => {
  expect(maskServerError(message, "UPDATE u SET pwd = 'hunter2'", NO_SECRETS)).toBe(masked);
});

it("does not reveal a password that is an ordinary word by masking that word", () => {
  const message = "The name 'a' has no password, so use \"password\".";
  expect(maskMessage(message, createSecrets("password"))).toBe("The name 'a' has no password, so use \"***\".");
});

it("masks what a sketch prints", () => {
  const printed = "pw is tulip-42\nSending: UPDATE u SET pwd = 'typed' WHERE id = 12\n12.5 and 112";
  expect(maskOutput(printed, createSecrets("tulip-42", "112"))).toBe(
    "pw is ***\nSending: UPDATE u SET pwd = '***' WHERE id = 12\n12.5 and ***",
  );
});
