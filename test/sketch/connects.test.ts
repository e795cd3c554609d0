import { describe, expect, it } from "vitest";
import { analyzeSketch, type SketchOptions } from "../testbed/sketches";

async function buildTestModel(globals: string, setup: string, options: SketchOptions = {}) {
  const code = `#include <MySQL_Connection.h>\nMySQL_Connection conn(&client);\n${globals}\nvoid setup() { ${setup} }`;
  return (await analyzeSketch(code, { preamble: "none", ...options })).model;
}

describe("the login", () => {
  it.each([
    ["a constructor", "IPAddress host(192, 0, 2, 1);", "", "192.0.2.1"],
    ["braces", "IPAddress host = {192, 0, 2, 1};", "", "192.0.2.1"],
    ["macros", "#define NET 192, 0, 2\n#define LAST 1\nconst IPAddress host(NET, LAST);", "", "192.0.2.1"],
    ["a byte array", "byte host[] = {192, 0, 2, 1};", "", "192.0.2.1"],
    ["fromString", "IPAddress host;", 'host.fromString("192.0.2.1");', "192.0.2.1"],
    ["a host name", 'char host[] = "db.example";', "", "db.example"],
    [
      "a look-up",
      "IPAddress host(192, 0, 2, 1); DNSClient dns;",
      'dns.getHostByName("db.example", host);',
      "db.example",
    ],
  ])("takes the address from %s", async (_name, globals, before, value) => {
    const { connects } = await buildTestModel(globals, `${before} conn.connect(host, 3307, "u", "p");`);
    expect(connects).toMatchObject([{ host: { value }, port: { value: 3307 }, database: undefined }]);
  });

  it("starts from the call's arguments, not from names", async () => {
    const files = { "secrets.h": '#define DB_PASS "right"' };
    const { connects } = await buildTestModel(
      '#include "secrets.h"\nchar password[] = "wifi"; char key[] = DB_PASS;',
      'conn.connect(host, 3306, "u", key, "d");',
      { files },
    );
    expect(connects).toMatchObject([
      { password: { value: "right", span: { file: "secrets.h" } }, database: { value: "d" } },
    ]);
  });

  it("reports why a value is unknown", async () => {
    const { connects, problems } = await buildTestModel(
      '#include "mine.h"\nchar user[] = DB_USER; char key[9];',
      "Serial.readBytes(key, 8); conn.connect(HOST, 3306, user, key);",
    );
    expect(connects).toMatchObject([
      {
        host: { known: false, reason: "HOST is not defined in any file of the sketch", missingName: "HOST" },
        user: { known: false, reason: "DB_USER is not defined in any file of the sketch" },
        password: { known: false, reason: "it is set while the sketch runs" },
      },
    ]);
    expect(problems).toMatchObject([{ kind: "missing-header" }]);
  });

  it("finds the pinned key", async () => {
    const { connects } = await buildTestModel("", 'conn.pin_server_key(F("ab12")); conn.connect("h", 1, "u", "p");');
    expect(connects[0].identification.key).toMatchObject({ kind: "pin", fingerprint: { value: "ab12" } });
  });
});

describe("the board's own address", () => {
  const addresses = "IPAddress ip(192, 0, 2, 5), gate(192, 0, 2, 1), mask(255, 255, 255, 128);";
  const fixed = { addressing: "static", address: "192.0.2.5", gateway: "192.0.2.1", subnetMask: "255.255.255.128" };
  it.each([
    ["uno", "Ethernet.begin(mac, ip, gate, gate, mask);", fixed],
    ["uno", "if (!Ethernet.begin(mac)) Ethernet.begin(mac, ip);", { addressing: "dhcp" }],
    ["esp32", 'WiFi.config(ip, gate, mask); WiFi.begin("a", "b");', fixed],
    ["nano-33-iot", "WiFi.config(ip, gate, gate, mask);", fixed],
  ])("on %s: %s", async (board, setup, network) => {
    expect((await buildTestModel(addresses, setup, { board })).network).toMatchObject(network);
  });
});

describe("detection", () => {
  const detect = async (code: string, options: SketchOptions = {}) => {
    const { model, boardOrigin } = await analyzeSketch(code, { preamble: "none", board: "", ...options });
    return [model.dialect, model.library.id, model.board.id, boardOrigin];
  };

  it.each([
    ['#include "mysql.h"\nConnector c;', ["1.0", "1.0", "uno", "assumed"]],
    ["#include <ESP8266WiFi.h>\n#include <MySQL_Cursor.h>", ["1.2", "1.2", "nodemcu", "includes"]],
    ["#include <WiFi.h>\n#include <MySQL_Generic.h>", ["generic", "generic", "esp32", "includes"]],
    ["#include <MySQL_Generic.h>\nvoid setup() { WiFi.begin(); }", ["generic", "generic", "esp32", "includes"]],
    ["#include <SPI.h>\n#include <WiFi.h>\n#include <MySQL_Cursor.h>", ["1.2", "1.2", "esp32", "includes"]],
    ["#include <WiFi.h>\n#include <MySQL_Cursor.h>\nint none = WL_NO_SHIELD;", ["1.2", "1.2", "uno", "assumed"]],
    ["#include <MySQL_Cursor.h>\nvoid setup() { Serial3.begin(9600); }", ["1.2", "1.2", "mega", "code"]],
    ["#include <ESP32_MySQL.h>", ["esp32", "esp32", "esp32", "includes"]],
    ["#include <MySQL_Direct.h>", ["1.2", "bundled", "uno", "assumed"]],
  ])("of %j", async (code, expected) => {
    expect(await detect(code)).toEqual(expected);
  });

  it("resolves the stock headers to the bundled library when that is installed", async () => {
    const installed = [{ library: "bundled", directory: "MySQL_Direct" }] as const;
    expect((await detect("#include <MySQL_Cursor.h>", { installed }))[1]).toBe("bundled");
  });

  it("ignores a desktop program", async () => {
    const { model, diagnostics } = await analyzeSketch(
      '#include <mysql.h>\nint main() { char a[1]; strcpy(a, "long"); }',
      { preamble: "none" },
    );
    expect([model.dialect, diagnostics]).toEqual([undefined, []]);
  });
});
