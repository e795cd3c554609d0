import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runCli } from "../testbed/cli";
import { createTempDirectory, writeFiles } from "../testbed/files";
import { createIdeHome } from "../testbed/ide-home";
import { shouldSkipSid } from "../testbed/sid";

const SKETCH = `#include <Ethernet.h>
#include <EEPROM.h>
byte mac[] = {2, 0, 0, 0, 0, 1};
void setup() {
  Serial.begin(9600);
  Ethernet.begin(mac, IPAddress(192, 0, 2, 50));
  Serial.println(Ethernet.localIP());
}
void loop() {}
`;

describe.skipIf(shouldSkipSid("a fresh Arduino IDE 2"))("a fresh Arduino IDE 2", () => {
  it("compiles with its own Ethernet library, and ranks its libraries below the core's", async () => {
    const { home, data, sketchbook, env } = await createIdeHome(join(createTempDirectory(), "Zoë K"));
    writeFiles(sketchbook, { "net/net.ino": SKETCH });
    writeFiles(data, { "libraries/EEPROM/EEPROM.h": "#error The core's library must win.\n" });
    const { status, stdout } = await runCli(["run", join(sketchbook, "net"), "--seconds", "2"], { env });
    expect(stdout).toContain("192.0.2.50");
    expect(status).toBe(0);
    // Only arduino-cli writes this, so it was the compiler.
    expect(existsSync(join(home, ".arduino15", "inventory.yaml"))).toBe(true);
  });

  it("has its libraries searched for a connector", async () => {
    const { data, sketchbook, env } = await createIdeHome(createTempDirectory());
    writeFiles(sketchbook, { "db/db.ino": "#include <MySQL_Connection.h>\nvoid setup() {}\nvoid loop() {}\n" });
    writeFiles(data, { "libraries/MySQL_Direct/src/MySQL_Direct.h": "" });
    const { stdout } = await runCli(["check", join(sketchbook, "db"), "--json"], { env });
    expect(JSON.parse(stdout).library).toBe("bundled");
  });
});
