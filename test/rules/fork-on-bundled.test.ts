import { expect, test } from "vitest";
import { getClientProfile } from "../../extension/src/server/wire/profiles";
import { analyzeSketch } from "../testbed/sketches";

const SKETCH = `#include <ESP32_MySQL.h>
ESP32_MySQL_Connection conn(&client);
void setup() {
  conn.enable_tls();
  if (!conn.connect(IPAddress(192, 0, 2, 10), 3306, "logger", "s3cret", "d")) return;
  ESP32_MySQL_Query query(&conn);
  if (!query.execute(String("SELECT credit FROM badges"))) return;
  query.get_columns();
  while (row_values* row = query.get_next_row()) Serial.print(atoi(row->values[0]));
}
void loop() {}`;

const analyzeWith = (library) =>
  analyzeSketch(SKETCH, {
    preamble: "none",
    board: "esp32",
    installed: [{ library, directory: "x" }],
    schemaFiles: [{ path: "schema.sql", text: "CREATE TABLE d.badges (credit INT)" }],
  });

test.each(["esp32", "bundled"])(
  "a fork's sketch is for %s when that is installed, and NULL is a null pointer",
  async (library) => {
    const { model, diagnostics } = await analyzeWith(library);
    expect(model.library.id).toBe(library);
    expect(diagnostics).toContainEqual(expect.objectContaining({ rule: "column-null" }));
    expect(getClientProfile(model)).toMatchObject({ tls: true });
    expect(getClientProfile(model).isTlsOptional ?? false).toBe(library === "esp32");
  },
);

test("the bundled library takes its String", async () => {
  expect((await analyzeWith("bundled")).diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
});
