import { execFileSync } from "node:child_process";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { runCli } from "../testbed/cli";
import { EMBEDDED_ARCHIVE } from "../testbed/downloads";
import { writeFiles } from "../testbed/files";
import { createSendingSketch } from "../testbed/sandbox";
import { getCurrentWine } from "../testbed/wine/wine";

it("tries a query in the embedded server, and leaves no process", async () => {
  const wine = getCurrentWine();
  const cwd = join(wine.sketches, "Bac à sable");
  writeFiles(cwd, {
    "a/a.ino": createSendingSketch(["SELECT v FROM garden.log"]),
    "a/données.sql": "CREATE TABLE log (v INT);\r\nINSERT INTO log VALUES (41);\r\n",
  });
  const env = { ARDUINO_MYSQL_TOOLS: dirname(EMBEDDED_ARCHIVE) };
  const { status, stdout, stderr } = await runCli(["query", "a", "--sandbox", "--json"], { cwd, env });
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining("13.1.0, embedded") });
  expect(JSON.parse(stdout).results).toMatchObject([{ rows: [["41"]] }]);
  // Another test's sandbox may still be open.
  await expect
    .poll(() => execFileSync("ps", ["axww"], { encoding: "utf8" }))
    .not.toMatch(/node\.exe .*sandbox\.worker/);
});
