import { expect, it } from "vitest";
import { BASELINE_SCHEMA, editBaselineSketch } from "./baseline-sketch";
import { listFailures, runRehearsal } from "./run-rehearsal";

const FINGERPRINT = "0123456789ABCDEF".repeat(4);
const createSketch = (statement) =>
  editBaselineSketch(
    ["byte mac", "#include <MySQL_Direct.h>\nbyte mac"],
    ["  probe.begin();", `  probe.begin();\n  ${statement}`],
  );
const createPinnedSketch = (fingerprint) => createSketch(`conn.pin_server_key(F("${fingerprint}"));`);
/** Format 1, with an odd modulus of 3072 bits. */
const STORED_KEY = `static const uint8_t key[] PROGMEM = {1, 128, 1, ${"201, ".repeat(384)}}; conn.set_server_key(key);`;

it.each([
  ["a pin", "esp32", createPinnedSketch(FINGERPRINT)],
  ["a pin", "mega", createPinnedSketch(FINGERPRINT)],
  ["a long key in flash", "esp32", createSketch(STORED_KEY)],
])("passes the baseline and the RSA login with %s on the %s", async (_, board, sketch) => {
  const report = await runRehearsal(sketch, { board, only: "mysql-9-login" });
  expect(listFailures(report)).toEqual([]);
  expect(report.scenarios).toMatchObject([{ id: "mysql-9-login", status: "works" }]);
});

it("fails a pin that no server's key can match", async () => {
  const report = await runRehearsal(createPinnedSketch(FINGERPRINT.slice(1)), { only: "mysql-9-login" });
  expect(report.verdict).toBe("fails");
  expect(report.diagnostics).toContainEqual(
    expect.objectContaining({ rule: "unidentified-server", severity: "error" }),
  );
});

it("fails a pin when the schema is that of MariaDB, which has no key", async () => {
  const schema = `-- Server version 10.11.0-MariaDB\n${BASELINE_SCHEMA}`;
  const files = { "shed.ino": createPinnedSketch(FINGERPRINT), "schema.sql": schema };
  expect(await runRehearsal(files, { only: "good-day" })).toMatchObject({
    verdict: "fails",
    diagnostics: [{ rule: "no-login", message: expect.stringContaining("Remove the call of pin_server_key()") }],
  });
});
