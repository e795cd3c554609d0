import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { expect, it } from "vitest";
import { RULES } from "../../extension/src/rules/all-rules";
import { analyzeSketch } from "../testbed/sketches";

const OVERFLOW = 'char text[2]; strcpy(text, "long");';

async function getSeverity(code: string, severities = {}) {
  return (await analyzeSketch(code, { severities })).diagnostics.find(({ rule }) => rule === "buffer-overflow")
    ?.severity;
}

it.each(RULES.map(({ id }) => id))("%s has tests", (id) => {
  expect(readdirSync("test/rules", { recursive: true }).map((path) => basename(path))).toContain(`${id}.test.ts`);
});

it("lets a comment silence one rule on its line, or on the next when it stands alone", async () => {
  expect(await getSeverity(`${OVERFLOW} // arduino-mysql-ignore root-user, buffer-overflow`)).toBeUndefined();
  expect(await getSeverity(`// arduino-mysql-ignore buffer-overflow\n${OVERFLOW}`)).toBeUndefined();
  expect(await getSeverity(`delay(1); // arduino-mysql-ignore buffer-overflow\n${OVERFLOW}`)).toBe("error");
  expect(await getSeverity(`${OVERFLOW} // arduino-mysql-ignore root-user`)).toBe("error");
});

it("takes the user's severities", async () => {
  expect(await getSeverity(OVERFLOW, { "buffer-overflow": "info" })).toBe("info");
  expect(await getSeverity(OVERFLOW, { "buffer-overflow": "off" })).toBeUndefined();
});

it("claims no leak, and calls no fix safe, while part of the sketch cannot be read", async () => {
  const { diagnostics } = await analyzeSketch(
    `${OVERFLOW}\nMySQL_Cursor *cursor = new MySQL_Cursor(&conn);\ndelete (cursor;`,
  );
  expect(diagnostics.map(({ rule }) => rule)).toEqual(["buffer-overflow", "compile-error"]);
  expect(diagnostics[0].fixes.map(({ safe }) => safe)).toEqual([false]);
});

it("drops a superseded report only while the diagnostic that supersedes it is shown", async () => {
  const listRules = async (comment: string, severities = {}) => {
    const code = `char text[40]; sprintf(text, "%f", analogRead(A0)); ${comment}`;
    return (await analyzeSketch(code, { severities })).diagnostics.map(({ rule }) => rule);
  };
  expect(await listRules("")).toEqual(["float-format"]);
  expect(await listRules("", { "float-format": "off" })).toEqual(["format-mismatch"]);
  expect(await listRules("// arduino-mysql-ignore float-format")).toEqual(["format-mismatch"]);
});
