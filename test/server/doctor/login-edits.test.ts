import { expect, it } from "vitest";
import { applyEdits } from "../../../extension/src/project/edits";
import { findInsertionPoints } from "../../../extension/src/server/doctor/login-edits";
import { analyzeSketch } from "../../testbed/sketches";

const ARGUMENTS = '"db.example", 3306, "logger", "s3cret"';
const PIN = 'pin_server_key(F("ab"));';
const buildModel = async (code: string) => (await analyzeSketch(code, { preamble: "none", library: "bundled" })).model;

it.each([
  [
    "a global with two logins",
    `MySQL_Connection db(&client); void setup() { db.connect(${ARGUMENTS}); } void loop() { db.connect(${ARGUMENTS}); }`,
    [`setup() { db.${PIN}`],
  ],
  [
    "a 1.0 Connector",
    `Connector my_conn; void setup() { my_conn.mysql_connect(${ARGUMENTS}); }`,
    [`setup() { my_conn.${PIN}`],
  ],
  [
    "local connections",
    `void setup() { MySQL_Connection a(&client); a.connect(${ARGUMENTS}); }
     void loop() { MySQL_Connection b(&client); if (digitalRead(2)) b.connect(${ARGUMENTS}); else delay(1); }`,
    [`a.${PIN} a.connect`, `{ b.${PIN} b.connect(${ARGUMENTS}); } else`],
  ],
  [
    "a pointer that may be null",
    `MySQL_Connection* db; void setup() { db = new MySQL_Connection(&client); }
     void loop() { if (db && db->connect(${ARGUMENTS})) delay(1); }`,
    [`if (db) db->${PIN} if (db &&`],
  ],
  [
    "a global that is replaced",
    `MySQL_Connection db(&client); void setup() { db = MySQL_Connection(&client); while (!db.connect(${ARGUMENTS})) {} }`,
    [`db.${PIN} while`],
  ],
  [
    "a member",
    `struct Store { MySQL_Connection db{&client}; bool open() { return db.connect(${ARGUMENTS}); } };
     Store store; void setup() { store.open(); }`,
    [`db.${PIN} return`],
  ],
  [
    "a queue's connection on the heap",
    `MySQL_Connection* db = new MySQL_Connection(&client); MySQL_Queue<9, int> queue(db);
     void setup() { queue.begin(${ARGUMENTS}, "d", "INSERT INTO t VALUES (?, ?, ?)"); } void loop() { queue.add(1); }`,
    [`db->${PIN} queue.begin`],
  ],
])("puts a pin before every login of %s", async (_, code, expectedParts) => {
  const text = `#include <mysql.h>\n#include <MySQL_Direct.h>\nEthernetClient client;\n${code}`;
  const model = await buildModel(text);
  const edits = findInsertionPoints(model, model.connects[0]).flatMap((point) =>
    point.createEdits(point.receiver + PIN),
  );
  const edited = applyEdits(text, edits);
  for (const part of expectedParts) expect(edited.replace(/\s+/g, " ")).toContain(part);
  for (const { identification } of (await buildModel(edited)).connects) {
    expect(identification.key).toMatchObject({ kind: "pin", fingerprint: { value: "ab" } });
  }
});
