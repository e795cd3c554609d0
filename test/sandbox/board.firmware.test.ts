import { expect, it, onTestFinished } from "vitest";
import { runCli } from "../testbed/cli";
import { createTempDirectory } from "../testbed/files";
import { startMariaDb } from "../testbed/mariadb";
import { BACKENDS } from "../testbed/sandbox";
import { TEST_LIBRARIES } from "../testbed/toolchain";

const SCHEMA = `CREATE DATABASE garden CHARACTER SET utf8mb4;
CREATE TABLE garden.log (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(30), level FLOAT, passwd VARCHAR(9)) AUTO_INCREMENT = 70000;
CREATE PROCEDURE garden.latest() SELECT name FROM garden.log ORDER BY id DESC LIMIT 1;`;

const SKETCH = `#define MYSQL_DIRECT_NATIVE_ONLY
#include <Ethernet.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>
byte mac[] = {2, 0, 0, 0, 0, 1};
char user[] = "logger";
char password[] = "tulip-42";
EthernetClient client;
MySQL_Connection conn((Client *)&client);
void show(const char *sql) {
  MySQL_Cursor cursor(&conn);
  Serial.println(cursor.execute(sql));
  if (strncmp(sql, "INSERT", 6)) cursor.show_results();
  else Serial.println(cursor.get_rows_affected());
}
void setup() {
  Serial.begin(115200);
  Ethernet.begin(mac, IPAddress(192, 0, 2, 50));
  if (!conn.connect(IPAddress(192, 0, 2, 10), 3306, user, password)) return;
  if (digitalRead(2)) return show("SELECT * FROM shed.tools");
  show("INSERT INTO garden.log VALUES (NULL, 'caf\\xc3\\xa9', 0.1, 'daisy'), (NULL, 'tulip-42', NULL, NULL)");
  show("SELECT id, name, level, level / 3 FROM garden.log LIMIT 1");
  show("SELECT level, LAST_INSERT_ID() FROM garden.log");
  show("CALL garden.latest()");
  show("INSERT INTO garden.log (id) VALUES (70000)");
}
void loop() {}
`;

it("gives the connector on a board what a real server does, and reports the rows", async () => {
  const real = await startMariaDb();
  onTestFinished(() => real.stop());
  await real.query(`${SCHEMA} CREATE USER logger IDENTIFIED BY 'tulip-42'; GRANT ALL ON garden.* TO logger`);
  const cwd = createTempDirectory({ "a/a.ino": SKETCH, "a/schema.sql": SCHEMA });
  const run = async (args: string[], env = {}) => {
    const options = ["--board", "mega", "--libraries", TEST_LIBRARIES, "--seconds", "3", "--json"];
    const { status, stdout } = await runCli(["run", "a", ...options, ...args], { cwd, env });
    const report = JSON.parse(stdout);
    return {
      status,
      ...report,
      serial: JSON.stringify(report.serial)
        .replace(/\d+\.\d+\.\d+-MariaDB[-+\w]*/, "")
        .replace("5.5.5-", ""),
    };
  };
  const { serial, statements, rowsWritten } = await run(["--server", real.address]);
  expect(serial).toMatch(/70000,café,0\.1,0\.0333.*Duplicate entry/);
  for (const kind of BACKENDS) {
    const report = await run(["--sandbox"], { ARDUINO_MYSQL_SANDBOX: kind });
    expect(report).toMatchObject({ serial, statements, rowsWritten });
    expect(report.sandbox).toEqual({
      server: expect.stringContaining(kind),
      problems: [],
      limits: [],
      tables: [
        {
          database: "garden",
          name: "log",
          count: 2,
          columns: ["id", "name", "level", "passwd"],
          rows: [
            ["70000", expect.stringMatching(/^caf/), "0.1", "***"],
            ["70001", "***", null, null],
          ],
        },
      ],
    });
  }
  expect(await run(["--sandbox", "--pin", "2=1"])).toMatchObject({
    status: 0,
    diagnostics: [
      { rule: "statements-refused", severity: "warning", message: expect.stringContaining("no schema for shed.tools") },
    ],
  });
});
