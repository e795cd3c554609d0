import fc from "fast-check";
import { expect, it } from "vitest";
import { withMariaDbCollations, withoutDefiners } from "../../extension/src/sandbox/schema/rewrite";

const rewritten = (sql: string) => withoutDefiners(withMariaDbCollations(sql));
const REWRITABLE_TEXT = " COLLATE utf8mb4_0900_ai_ci DEFINER=root@localhost ";

it.each([
  ["a TEXT COLLATE utf8mb4_0900_ai_ci", "a TEXT COLLATE utf8mb4_general_ci"],
  ["collate = 'utf8mb4_de_pb_0900_as_cs'", "collate = utf8mb4_bin"],
  ["/* it's */ /*!50013 DEFINER=`a`@`%` */ COMMENT 'x'", "/* it's */ /*!50013  */ COMMENT 'x'"],
  ["CREATE DEFINER = CURRENT_USER() VIEW", "CREATE  VIEW"],
  [`'never closed, ${"and long ".repeat(50)}_0900_`, `'never closed, ${"and long ".repeat(50)}_0900_`],
])("rewrites case %#", (sql, expected) => expect(rewritten(sql)).toBe(expected));

it("leaves the user's text as it is", () => {
  const text = fc
    .array(fc.constantFrom(REWRITABLE_TEXT, "\\'", "''", "\\\\", '"', "`", "#", "/*", "\n"))
    .map((parts) => `'${parts.join("")}'`);
  fc.assert(
    fc.property(
      text,
      (literal) => void expect(rewritten(`${literal} COLLATE utf8mb4_0900_bin`)).toBe(`${literal} COLLATE utf8mb4_bin`),
    ),
    { seed: 1 },
  );
});
