import { expect, it } from "vitest";
import { getSecrets } from "../../extension/src/sketch/secrets";
import { maskOutput, maskSql } from "../../extension/src/sql/mask";
import { analyzeSketch } from "../testbed/sketches";

it("masks each text that reaches a password parameter, whatever the names of its variable and column", async () => {
  const analysis = await analyzeSketch(
    `const char *geheim[] = {"k7-tulip-river", "73019284"};
    String funk = "w1-maple-stone";
    PubSubClient bote(client);
    void anmelden(const char *wort) { conn.connect(server, 3306, user, (char *)wort); }
    void setup() { WiFi.begin("shed-net", funk.c_str()); bote.connect("id", "shed", "m3-alder-brook"); }
    void loop() { anmelden(geheim[digitalRead(4)]); }`,
    { board: "esp32", preamble: "wifi" },
  );
  const secrets = getSecrets(analysis);
  expect(maskOutput("shed-net k7-tulip-river 73019284 w1-maple-stone m3-alder-brook", secrets)).toBe(
    "shed-net *** *** *** ***",
  );
  expect(maskSql("INSERT INTO t (a, b, c, d) VALUES ('w1-maple-stone', 73019284, k7-tulip-river, 7)", secrets)).toBe(
    "INSERT INTO t (a, b, c, d) VALUES ('***', ***, ***, 7)",
  );
});
