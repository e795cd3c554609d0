import { expect, it } from "vitest";
import { generateSketch } from "../../extension/src/generate/new-sketch";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import { splitScript } from "../../extension/src/sql/schema/split-script";
import { createSketchOptions, generateSketchFiles, parseTable, unwrapGenerated } from "./fixtures";

it("keeps the password only in arduino_secrets.h, which git ignores", () => {
  const files = generateSketchFiles();
  const password = /SECRET_DB_PASSWORD "(.+)"/.exec(files["arduino_secrets.h"])?.[1];
  const holders = Object.keys(files).filter((path) => files[path].includes(password));
  expect(holders).toEqual(["arduino_secrets.h"]);
  expect(files[".gitignore"].match(/^[^#\n]+/gm)).toEqual(holders);
});

it("writes no executable account statement into schema.sql, and none at all for an empty password", () => {
  const script = generateSketchFiles({ login: { user: "a';\nCREATE USER b; -- " } })["schema.sql"];
  expect(splitScript(script).filter(({ sql }) => /USER|GRANT/.test(sql))).toEqual([]);
  expect(generateSketchFiles({ login: { user: "guest", password: "" } })["schema.sql"]).not.toContain("CREATE USER");
});

it("grants only what the sketch does", () => {
  const grants = (verb: "insert" | "select") => generateSketchFiles({ verb })["schema.sql"].match(/GRANT .* TO/g);
  expect(grants("insert")).toEqual(["GRANT INSERT ON `garden`.`readings` TO"]);
  expect(grants("select")).toEqual(["GRANT SELECT ON `garden`.`readings` TO"]);
});

it("writes one CREATE TABLE for a table that ALTER statements built, so that schema.sql can run twice", () => {
  const table = parseTable(`CREATE TABLE t (id INT, a INT, b INT, KEY (b)); ALTER TABLE t ADD PRIMARY KEY (id), DROP b;
    ALTER TABLE t MODIFY id INT AUTO_INCREMENT, CHANGE a c CHAR(2) FIRST`);
  const script = generateSketchFiles({ table })["schema.sql"];
  expect(script).toContain("(\n  `c` CHAR(2),\n  `id` INT AUTO_INCREMENT,\n  PRIMARY KEY (id)\n);");
  const columns = table.columns.map((column) => ({ ...column, charset: "utf8mb4" }));
  expect(parseSchema([script]).tables).toEqual([{ ...table, columns }]);
});

it("warns when the sketch is likely to exceed the flash", () => {
  const notes = (choices) => unwrapGenerated(generateSketch(createSketchOptions(choices))).notes;
  expect(notes({ board: "leonardo" })).toEqual([expect.stringMatching(/may not fit.*static address/)]);
  expect(notes({ board: "leonardo", network: "ethernet-static" })).toEqual([]);
  expect(notes({ verb: "select" })).toEqual([]);
  const table = parseTable("CREATE TABLE log (reading_id BIGINT UNIQUE, measured_at DATETIME(3), level FLOAT)");
  expect(notes({ queue: true, table })).toEqual([expect.stringMatching(/may not fit: with MySQL 8.*static address/)]);
  expect(notes({ queue: true, table, network: "ethernet-static" })).toEqual([]);
  expect(notes({ queue: true, table, keyStatements: null })).toEqual([]);
});

it("names the board for arduino-cli", () => {
  expect(generateSketchFiles({ board: "mega" })["sketch.yaml"]).toBe("default_fqbn: arduino:avr:mega:cpu=atmega2560\n");
});

it.each([
  [{ network: "esp32" }, /Uno has no Wi-Fi.*ethernet/],
  [{ board: "pico-w", network: "pico-w", library: "1.0" }, /does not work.*bundled, 1\.2/],
  [{ library: "generic" }, /does not work on the Uno/],
  [{ board: "nano168" }, /too few/],
  [{ host: "localhost" }, /board itself/],
  [{ network: "ethernet-static", boardAddress: "192.0.2.010" }, /own address/],
  [{ columns: ["celsius"] }, /needs a value for place/],
  [{ columns: ["colour"] }, /no column colour/],
] as const)("refuses %j", (choices, problem) => {
  expect(generateSketch(createSketchOptions(choices))).toEqual({ problem: expect.stringMatching(problem) });
});

it.each([
  ["at DATETIME NOT NULL, changed TIMESTAMP DEFAULT NOW() ON UPDATE NOW()", "(`v`, `at`) VALUES (?, NOW())"],
  ["at DATETIME, changed TIMESTAMP DEFAULT NOW() ON UPDATE NOW()", "(`v`, `at`) VALUES (?, NOW())"],
  ["made TIMESTAMP DEFAULT NOW(), deleted DATETIME", "(`v`) VALUES (?)"],
  ["ended DATETIME, began DATETIME NOT NULL", "(`v`, `began`) VALUES (?, NOW())"],
  ["day DATE, hour TIME", "(`v`, `day`, `hour`) VALUES (?, CURDATE(), CURTIME())"],
  ["at DATETIME, lasted TIME", "(`v`, `at`, `lasted`) VALUES (?, NOW(), ?)"],
  ["id CHAR(36) PRIMARY KEY", "(`v`, `id`) VALUES (?, UUID())"],
  ["id BINARY(16) NOT NULL DEFAULT unhex(replace(uuid(), '-', ''))", "(`v`) VALUES (?)"],
  ["note TEXT DEFAULT ('none')", "(`v`, `note`) VALUES (?, ?)"],
])("leaves to the server what a board cannot know: %s", (columns, sql) => {
  expect(generateSketchFiles({ table: parseTable(`CREATE TABLE t (v INT, ${columns})`) })["sketch.ino"]).toContain(sql);
});

it.each([
  ["id INT PRIMARY KEY", [/same id\. The sketch counts id/]],
  ["door ENUM('a','b') NOT NULL UNIQUE", [/same door\. The server refuses/]],
  ["day DATE PRIMARY KEY, v INT", [/same day\. The server refuses/]],
  ["sensor INT, at DATETIME, PRIMARY KEY (sensor, at)", []],
  ["id SERIAL, room INT, FOREIGN KEY (room) REFERENCES rooms (id)", [/foreign key/]],
])("notes what the keys require of each row: %s", (columns, notes) => {
  const options = createSketchOptions({ table: parseTable(`CREATE TABLE t (${columns})`), network: "ethernet-static" });
  expect(unwrapGenerated(generateSketch(options)).notes).toEqual(notes.map((note) => expect.stringMatching(note)));
});
