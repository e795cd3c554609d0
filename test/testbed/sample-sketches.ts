import { readFileSync } from "node:fs";
import { getPackagePath } from "../../extension/src/project/package-root";

/** The sketch that `npm start` opens, and the SQL that makes its table and account. */
export const GREENHOUSE = readFileSync(getPackagePath("extension/examples/Greenhouse/Greenhouse.ino"), "utf8");
export const GREENHOUSE_SQL = readFileSync(getPackagePath("extension/examples/Greenhouse/database.sql"), "utf8");

/** A sketch for the 1.2 interface that runs `body` with a connected `cursor`. */
export function createCursorSketch(body: string): string {
  return `#include <Ethernet.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>

byte mac[] = {2, 0, 0, 0, 0, 1};
EthernetClient client;
MySQL_Connection conn(&client);

void setup() {
  Ethernet.begin(mac, IPAddress(192, 0, 2, 50));
}

void loop() {
  if (!conn.connected() && !conn.connect(IPAddress(192, 0, 2, 10), 3306, "greenhouse", "change-me")) return;
  MySQL_Cursor cursor(&conn);
  ${body}
}
`;
}

/** Has a `buffer-overflow`, after characters that take more than one byte. */
export const OVERFLOW = `char query[20];
  /* 20 °C, “warm” */ sprintf_P(query, PSTR("INSERT INTO garden.log VALUES (%d)"), analogRead(0));
  cursor.execute(query);`;

/** Has a `float-format` on AVR boards, and none on an ESP32. */
export const FLOAT_FORMAT = `char query[120];
  snprintf_P(query, sizeof query, PSTR("INSERT INTO garden.log VALUES (%f)"), analogRead(0) / 2.0);
  cursor.execute(query);`;
