import { expect, it } from "vitest";
import { planSetup } from "../../extension/src/server/setup/plan";
import { generateSketchFiles } from "../generate/fixtures";
import { loadTestSketch, PASSWORD } from "./sketches";

/** The account statements that would run for a sketch with the user `logger`. */
async function planAccountSql(script: string): Promise<string[]> {
  const { analysis } = await loadTestSketch({ port: 3306, queries: ["INSERT INTO garden.readings VALUES (1)"] });
  return planSetup([script], analysis)
    .filter(({ sql, omissionReason }) => !omissionReason && /^(\w+ USER|GRANT|SET DEFAULT)/i.test(sql))
    .map(({ sql, modifiedObjects }) => `${modifiedObjects ? "if new: " : ""}${sql.replace(PASSWORD, "sketch-pw")}`);
}

const SKETCH_ACCOUNT = [
  "CREATE USER IF NOT EXISTS 'logger'@'%' IDENTIFIED BY 'sketch-pw'",
  "GRANT INSERT ON `garden`.`readings` TO 'logger'@'%'",
];

it("takes the host from a generated schema.sql whose account statements were uncommented", async () => {
  const generated = generateSketchFiles({ login: { user: "logger" } })["schema.sql"];
  const script = generated.replace(/^-- +(?=CREATE USER|GRANT)/gm, "").replaceAll("'%'", "'192.0.2.77'");
  expect(await planAccountSql(script)).toEqual(SKETCH_ACCOUNT.map((sql) => sql.replace("%", "192.0.2.77")));
});

it("moves the password and options of a GRANT into statements for new accounts only", async () => {
  const script = `grant select (a, b) on d.t to web@localhost identified by password '*AB', logger@192.0.2.7
    require ssl with grant option max_user_connections 2`;
  expect(await planAccountSql(script)).toEqual([
    "CREATE USER IF NOT EXISTS 'web'@'localhost' identified by password '*AB'",
    "CREATE USER IF NOT EXISTS 'logger'@'192.0.2.7' IDENTIFIED BY 'sketch-pw'",
    "grant select (a, b) on d.t to web@localhost, logger@192.0.2.7 WITH grant option",
    "if new: ALTER USER web@localhost, logger@192.0.2.7 require ssl with max_user_connections 2",
  ]);
});

it("keeps the options and the plugin of the sketch's account, and grants it what the file does not", async () => {
  const script =
    "CREATE OR REPLACE USER `logger`@`%` IDENTIFIED /*!80000 WITH mysql_native_password */ BY 'old' PASSWORD EXPIRE NEVER";
  expect(await planAccountSql(script)).toEqual([
    "CREATE USER IF NOT EXISTS 'logger'@'%' IDENTIFIED /*!80000 WITH mysql_native_password */ BY 'sketch-pw' PASSWORD EXPIRE NEVER",
    SKETCH_ACCOUNT[1],
  ]);
});

it("omits other accounts with an empty or placeholder password, and every change of a password", async () => {
  const script = `CREATE USER a, b IDENTIFIED BY '', c IDENTIFIED BY '<password>', d IDENTIFIED WITH 'mysql_native_password';
    ALTER USER logger IDENTIFIED BY 'x'; SET PASSWORD FOR logger = 'x'; SET DEFAULT ROLE reader FOR web`;
  expect(await planAccountSql(script)).toEqual(["if new: SET DEFAULT ROLE reader FOR web", ...SKETCH_ACCOUNT]);
});
