// The interface of MySQL Connector/Arduino 1.1 and 1.2: a query buffer, a cursor, and rows as C strings.
// The database and the account come from garden.sql, in the folder above.
// For MySQL 8 or later, run Test Connection first. It adds the server's key, without which the login fails.
#include <Ethernet.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>

byte mac[] = {0xDE, 0xAD, 0xBE, 0xEF, 0xFE, 0xED};
IPAddress server(192, 0, 2, 10);  // Your server's address.
const char user[] = "logger";
const char password[] = "change me";

EthernetClient client;
MySQL_Connection conn(&client);

void insertReading(float value) {
  char number[16];
  char sql[80];
  dtostrf(value, 1, 1, number);
  snprintf_P(sql, sizeof sql, PSTR("INSERT INTO readings (sensor, value) VALUES ('air', %s)"), number);
  MySQL_Cursor cursor(&conn);
  if (cursor.execute(sql)) Serial.println(F("Stored."));
}

void printTanks() {
  MySQL_Cursor cursor(&conn);
  if (!cursor.execute(PSTR("SELECT name, litres FROM tanks ORDER BY name"), true)) return;
  column_names* columns = cursor.get_columns();
  if (!columns) return;
  while (row_values* row = cursor.get_next_row()) {
    for (int column = 0; column < columns->num_fields; column++) {
      Serial.print(columns->fields[column]->name);
      Serial.print('=');
      Serial.println(row->values[column]);
    }
  }
}

void setup() {
  Serial.begin(115200);
  while (!Ethernet.begin(mac)) Serial.println(F("No address from DHCP. Check the cable."));
  if (!conn.connect(server, 3306, user, password, "garden")) return;
  insertReading(21.5);
  printTanks();
  conn.close();
}

void loop() {}
