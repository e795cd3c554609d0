import { afterAll, beforeAll, expect, it } from "vitest";
import type { TestServer } from "../../testbed/database-server";
import { runSketch } from "../../testbed/firmware";
import { startMariaDb } from "../../testbed/mariadb";
import { buildSketchText, PASSWORD } from "../sketches";
import { tryQuery } from "./try-query";

let db: TestServer;
beforeAll(async () => {
  db = await startMariaDb();
  await db.query(`CREATE DATABASE garden; USE garden; CREATE USER logger IDENTIFIED BY '${PASSWORD}';
    GRANT ALL ON garden.* TO logger; CREATE TABLE old (v FLOAT) ENGINE = MyISAM;
    CREATE TABLE t (v FLOAT, note VARCHAR(20), state ENUM('open', 'closed'), taken DATETIME); INSERT INTO t (v) VALUES (1), (2)`);
});
afterAll(() => db?.stop());

const sketchOptions = (code: string) => ({
  port: 3306,
  database: "garden",
  setup: "Serial.begin(115200);",
  loop: `int level = analogRead(A0); ${code} Serial.println("done"); delay(60000);`,
});
const test = (givenOptions, options = {}) => tryQuery({ ...givenOptions, server: db.address }, options);
const sending = (code: string) => sketchOptions(`${code} cursor.execute(sql);`);

it.each([
  ['char sql[60]; sprintf(sql, "INSERT INTO t (v) VALUES (%f)", level / 2.0);', false, /cannot print a float/],
  ['char sql[60]; sprintf(sql, "INSERT INTO old VALUES (%.1f)", 21.5);', false, /cannot print a float/],
  ["char sql[60]; sprintf(sql, \"INSERT INTO t (note) VALUES ('%6.2f|%-3f|%d')\", 1.5, 2.5, level);", true, /are lost/],
  ['char sql[29]; snprintf(sql, sizeof sql, "INSERT INTO t (v) VALUES (%d)", level);', false, /keeps 28.*room for 31/],
  ['char sql[30]; snprintf(sql, sizeof sql, "SELECT v FROM t WHERE v = 10%d", level);', true, /cuts it off/],
  ['char sql[40] = ""; strncpy(sql, "SELECT v FROM t LIMIT 100", 23);', true, /keeps 23/],
  ['char sql[20]; (String("SELECT v FROM t LIMIT ") + level).toCharArray(sql, sizeof sql);', true, /keeps 19/],
  ['char sql[60]; snprintf(sql, 12, "SELECT 1 + %d", level); strcat(sql, "2 FROM t");', true, /keeps 11/],
])("sends what an Uno sends, and fails: %s", async (code, isAccepted, note) => {
  const run = await runSketch(buildSketchText(sending(code)), { server: db, until: "done", pins: { A0: 512 } });
  const result = await test(sending(code), { values: { level: "512" } });
  expect([result.sql]).toEqual(run.sql);
  expect(run.statements[0].answer.kind !== "error").toBe(isAccepted);
  expect(result).toMatchObject({ ok: isAccepted, status: "fail", isGuess: false });
  expect(result.notes.map(({ text }) => text).join()).toMatch(note);
});

it("does not commit a statement that is cut before its WHERE", async () => {
  const cut = sending('char sql[15]; snprintf(sql, sizeof sql, "DELETE FROM t WHERE v = %d", level);');
  const before = await db.query("SELECT * FROM garden.t");
  expect(await test(cut, { commit: true })).toMatchObject({
    ok: false,
    message: expect.stringMatching(/Not committed/),
  });
  expect(await db.query("SELECT * FROM garden.t")).toEqual(before);
});

const STORE = 'conn.query(F("INSERT INTO t (state) VALUES (?)"), ';
it.each([
  [`${STORE}level ? "opened" : "closed");`, "'opened'", "fail"],
  [`${STORE}level ? "open" : "shut");`, "'shut'", "fail"],
  [`const char *names[] = {"open", "closed", "ajar"}; ${STORE}names[level % 3]);`, "'ajar'", "fail"],
  [`String state = "open"; if (level) state += level; ${STORE}state);`, "'open", "fail"],
  [`${STORE}level ? "open" : "closed");`, "'open'", "pass"],
])("takes its values from the sketch, not from the column: %s", async (code, sent, status) => {
  expect(await test(sketchOptions(code))).toMatchObject({ sql: expect.stringContaining(sent), status, isGuess: false });
});

it.each([
  [sketchOptions(`String state = Serial.readString(); ${STORE}state);`), "warn", /does not show what is in state/],
  [
    sketchOptions('String a = Serial.readString(); conn.query(F("INSERT INTO t (note) VALUES (?)"), a);'),
    "pass",
    /a guess/,
  ],
  [sending('char sql[60]; sprintf(sql, "SELECT %d, %d", millis(), level);'), "fail", /will send another text/],
  [
    sending(`char sql[90], *end = sql + sprintf(sql, "INSERT INTO t (v) VALUES ");
      for (int i = 0; i < 2; i++) end += sprintf(end, "(%d),", level);
      end[-1] = 0;`),
    "warn",
    /a guess, because the sketch writes into sql/,
  ],
])("says where the text is a guess (%#)", async (givenOptions, status, note) => {
  const result = await test(givenOptions);
  expect(result).toMatchObject({ status, isGuess: true });
  expect(result.notes.map(({ text }) => text).join()).toMatch(note);
});

it("asks for a text that it could not follow, and does not send an empty one", async () => {
  const top = `#include <Print.h>
    struct Line : Print { char text[40]; byte used = 0; size_t write(uint8_t c) { text[used++] = c; return 1; } } line;`;
  const result = await test({ ...sketchOptions('line.print("DO 1"); cursor.execute(line.text);'), top });
  expect(result).toMatchObject({ executed: false, isGuess: true, message: expect.stringMatching(/Give it a value/) });
});
