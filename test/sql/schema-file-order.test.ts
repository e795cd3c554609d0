import { basename, join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { locateSketch } from "../../extension/src/project/locate-sketch";
import { loadProject } from "../../extension/src/project/project";
import { formatSavedSchema, getSavedSchemaPath, sortForLoading } from "../../extension/src/project/saved-schema";
import { planSandbox } from "../../extension/src/sandbox/plan";
import { isMigration, selectWithMigrations, sortSchemaFiles } from "../../extension/src/sql/schema/file-order";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import { createTempDirectory } from "../testbed/files";
import { createSketchText } from "../testbed/sketches";

const SCHEMA = "CREATE DATABASE plant; USE plant; CREATE TABLE temps (celsius FLOAT); CREATE TABLE old (x INT);";
const ADD_TARGET = "ALTER TABLE plant.temps ADD COLUMN target FLOAT NOT NULL;";

const toFiles = (texts: Record<string, string>) =>
  Object.entries(texts)
    .map(([path, text]) => ({ path, text }))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
const describeTables = (texts: Record<string, string>) =>
  parseSchema(sortSchemaFiles(toFiles(texts)).map(({ text }) => text))
    .tables.map(({ name, columns }) => `${name}(${columns.map((column) => column.name)})`)
    .sort();

it("applies dependent migrations after the schema under any file names", () => {
  const texts = [
    SCHEMA,
    ADD_TARGET,
    "ALTER TABLE temps CHANGE target setpoint FLOAT;",
    "USE plant; RENAME TABLE old TO alarms;",
    "ALTER TABLE `alarms` ADD (code INT);",
  ];
  const names = fc.uniqueArray(fc.stringMatching(/^(\d{1,3}_|V\d__)?[a-z]{1,5}\d?$/), { minLength: 5, maxLength: 5 });
  const property = fc.property(names, (paths) => {
    const files = Object.fromEntries(texts.map((text, index) => [`${paths[index]}.sql`, text]));
    expect(describeTables(files)).toEqual(["alarms(x,code)", "temps(celsius,setpoint)"]);
  });
  fc.assert(property, { seed: 19, numRuns: 200 });
});

it.each([
  [
    "numbers in numeric order",
    { "9_drop.sql": "ALTER TABLE temps DROP celsius;", "10_add.sql": "ALTER TABLE temps ADD y INT, ADD celsius INT;" },
    ["old(x)", "temps(y,celsius)"],
  ],
  [
    "a later migration that recreates the table",
    { "1_add.sql": ADD_TARGET, "2_rebuild.sql": "DROP TABLE plant.temps; CREATE TABLE plant.temps (z INT);" },
    ["old(x)", "temps(z)"],
  ],
  ["a migration that drops a table", { "drop_old.sql": "DROP TABLE old;" }, ["temps(celsius)"]],
  ["a teardown script first", { "teardown.sql": "DROP TABLE plant.temps, plant.old;" }, ["old(x)", "temps(celsius)"]],
  [
    "a dated dump by its name",
    { "2024-dump.sql": "-- Server version: 8.0.36\nCREATE TABLE plant.temps (z INT);", "add.sql": ADD_TARGET },
    ["old(x)", "temps(celsius,target)"],
  ],
])("applies %s", (_, texts, expected) => {
  expect(describeTables({ "schema.sql": SCHEMA, ...texts })).toEqual(expected);
});

it("selects a schema with its migrations, and no script that only changes rows or redefines its tables", () => {
  const files = toFiles({
    "002_add.sql": ADD_TARGET,
    "copy.sql": "USE plant; CREATE TABLE old (y INT);",
    "other.sql": "CREATE TABLE other (x INT);",
    "queries.sql": "DELETE FROM temps;",
    "schema.sql": SCHEMA,
  });
  expect(selectWithMigrations(files, files[4]).map(({ path }) => path)).toEqual(["schema.sql", "002_add.sql"]);
  expect(files.filter((file) => !isMigration(file, files)).map(({ path }) => path)).toEqual([
    "copy.sql",
    "other.sql",
    "schema.sql",
  ]);
});

it("gives the analysis and the sandbox the same order", async () => {
  const directory = createTempDirectory({
    "s/s.ino": createSketchText(
      `MySQL_Cursor(&conn).execute("INSERT INTO plant.temps (celsius, target) VALUES (1, 2)");`,
    ),
    "s/002_add_target.sql": ADD_TARGET,
    "s/schema.sql": SCHEMA,
  });
  const project = await loadProject(await locateSketch(join(directory, "s")), { sketchbook: directory });
  const analysis = (await loadAnalyzer())(project.input);
  expect(analysis.coverage.checkedQueries).toBe(1);
  expect(analysis.diagnostics.filter(({ rule }) => rule.startsWith("sql-"))).toEqual([]);
  expect(planSandbox({ project, analysis }).schemaFiles).toEqual(
    ["schema.sql", "002_add_target.sql"].map((name) => join(project.directory, name)),
  );
});

it("ranks the saved schema above an edited copy that was renamed", () => {
  const save = (columns: string) =>
    formatSavedSchema(`-- Saved by Arduino MySQL, schema format 1\nCREATE TABLE plant.temps (${columns});`);
  for (const path of ["saved-schema.sql", "renamed.sql"]) {
    const files = sortForLoading(toFiles({ [path]: save("fresh INT"), "z.sql": `${save("stale INT")}-- my note` }));
    expect(parseSchema(files.map(({ text }) => text)).tables).toMatchObject([{ columns: [{ name: "fresh" }] }]);
    expect(basename(getSavedSchemaPath("s", files))).toBe(path);
  }
});
