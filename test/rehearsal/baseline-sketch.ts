// A valid sketch that reads and writes. Tests put one mistake into it.

export const BASELINE_SCHEMA = `CREATE DATABASE shed; USE shed;
CREATE TABLE readings (id INT AUTO_INCREMENT PRIMARY KEY, celsius DECIMAL(5,2), light SMALLINT);
CREATE TABLE jobs (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(30), done BOOL NOT NULL DEFAULT 0);
CREATE TABLE boards (id INT PRIMARY KEY, seen DATETIME, note VARCHAR(60));
INSERT INTO boards VALUES (1, NULL, NULL);
`;

export const BASELINE_SKETCH = `#include <DallasTemperature.h>
#include <Ethernet.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>

byte mac[] = {2, 0, 0, 0, 0, 1};
IPAddress server(192, 0, 2, 10);
char user[] = "logger", password[] = "tulip-bulb", database[] = "shed";
EthernetClient client;
MySQL_Connection conn(&client);
OneWire wire(4);
DallasTemperature probe(&wire);
char sql[90];
unsigned long last = 0;

bool logIn() {
  conn.close();
  return conn.connect(server, 3306, user, password, database);
}

void store() {
  probe.requestTemperatures();
  float celsius = probe.getTempCByIndex(0);
  char text[8] = "NULL";
  if (celsius != DEVICE_DISCONNECTED_C) dtostrf(celsius, 1, 2, text);
  int light = analogRead(A0);
  snprintf(sql, sizeof sql, "INSERT INTO readings (celsius, light) VALUES (%s, %d)", text, light);
  MySQL_Cursor* writer = new MySQL_Cursor(&conn);
  if (!writer->execute(sql)) Serial.println(F("Not stored."));
  delete writer;
}

void readJob() {
  MySQL_Cursor cursor(&conn);
  if (!cursor.execute("SELECT id, name FROM jobs WHERE done = 0 LIMIT 1") || !cursor.get_columns()) return;
  while (row_values* row = cursor.get_next_row()) {
    long id = atol(row->values[0]);
    char name[12];
    strlcpy(name, row->values[1], sizeof name);
    Serial.println(id);
    Serial.println(name);
  }
}

void setup() {
  Serial.begin(115200);
  Ethernet.begin(mac, IPAddress(192, 0, 2, 50));
  probe.begin();
}

void loop() {
  if (millis() - last < 60000) return;
  last = millis();
  if (!conn.connected() && !logIn()) return;
  store();
  readJob();
}
`;

/** Each edit is a search string and its replacement. */
export function editBaselineSketch(...edits: readonly (readonly [string, string])[]): string {
  return edits.reduce((text, [old, replacement]) => {
    if (!text.includes(old)) throw new Error(`The sketch has no ${old}`);
    return text.replace(old, () => replacement);
  }, BASELINE_SKETCH);
}
