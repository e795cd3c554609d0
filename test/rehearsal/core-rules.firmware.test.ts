import { expect, it } from "vitest";
import { runRehearsal } from "./run-rehearsal";

const SCHEMA = "CREATE DATABASE garden; USE garden; CREATE TABLE r (id INT AUTO_INCREMENT PRIMARY KEY, v FLOAT);";
const JOIN = 'WiFi.begin("garden", "made-up");';

/** Rehearses a lost link. The `WiFi.begin()` of setup() is on line 5. */
async function rehearseLogger(board: string, header: string, beforeConnect = "") {
  const sketch = `#include <${header}>
#include <MySQL_Direct.h>
WiFiClient client;
MySQL_Connection conn(&client);
void setup() { ${JOIN} }
void loop() {
  ${beforeConnect}
  if (conn.connected() || conn.connect(IPAddress(192, 0, 2, 10), 3306, "logger", "made-up", "garden"))
    conn.query(F("INSERT INTO r (v) VALUES (?)"), analogRead(A0));
  delay(60000);
}`;
  const { scenarios, diagnostics } = await runRehearsal(
    { "logger.ino": sketch, "schema.sql": SCHEMA },
    { board, only: "wifi-lost" },
  );
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  return { status: scenarios.find(({ id }) => id === "wifi-lost").status, errors };
}

it("lets the Uno R4 WiFi rejoin by itself", async () => {
  expect(await rehearseLogger("uno-r4-wifi", "WiFiS3.h")).toEqual({ status: "works", errors: [] });
});

it("tells a Nano 33 IoT to call WiFi.begin() again, and passes it when it does", async () => {
  expect((await rehearseLogger("nano-33-iot", "WiFiNINA.h")).errors).toMatchObject([
    { rule: "no-recovery", location: { line: 5 }, message: expect.stringContaining("does not rejoin by itself") },
  ]);
  const rejoin = `if (WiFi.status() != WL_CONNECTED) ${JOIN}`;
  expect(await rehearseLogger("nano-33-iot", "WiFiNINA.h", rejoin)).toEqual({ status: "works", errors: [] });
});
