// Logs a greenhouse's temperature to MySQL once a minute. database.sql makes the table and the account.
//
// Try these:
//   - One line has a warning. Hover over it, then take its quick fix.
//   - Click "Rehearse" above setup().
//   - Click "Test Connection" and "Test Query" above the calls.

#include <Ethernet.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>

byte mac[] = {0x02, 0x00, 0x00, 0x00, 0x00, 0x01};
IPAddress boardAddress(192, 0, 2, 50);
IPAddress serverAddress(192, 0, 2, 10);
char user[] = "greenhouse";
char password[] = "change-me";

EthernetClient client;
MySQL_Connection conn(&client);

const char INSERT_READING[] PROGMEM = "INSERT INTO garden.readings (sensor, celsius, uptime) VALUES (%d, %s, %lu)";
const char SELECT_LATEST[] PROGMEM = "SELECT sensor, celsius, taken_at FROM garden.readings ORDER BY id DESC LIMIT 5";

void saveReading(int sensor, float celsius) {
  char degrees[12];
  dtostrf(celsius, 1, 1, degrees);
  char query[75];
  sprintf_P(query, INSERT_READING, sensor, degrees, millis() / 1000);
  MySQL_Cursor cursor(&conn);
  cursor.execute(query);
}

void printLatest() {
  MySQL_Cursor cursor(&conn);
  if (cursor.execute(SELECT_LATEST, true)) cursor.show_results();
}

void setup() {
  Serial.begin(115200);
  Ethernet.begin(mac, boardAddress);
}

void loop() {
  if (conn.connected() || conn.connect(serverAddress, 3306, user, password)) {
    // A TMP36 sensor on A0.
    saveReading(1, analogRead(A0) * 500.0 / 1024 - 50);
    printLatest();
  }
  delay(60000);
}
