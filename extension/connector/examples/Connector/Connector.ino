// The interface of MySQL Connector/Arduino 1.0.
// The database and the account come from garden.sql, in the folder above.
// For MySQL 8 or later, run Test Connection first. It adds the server's key, without which the login fails.
#include <Ethernet.h>
#include <mysql.h>
#include <sha1.h>

byte mac[] = {0xDE, 0xAD, 0xBE, 0xEF, 0xFE, 0xED};
IPAddress server(192, 0, 2, 10);  // Your server's address.
const char user[] = "logger";
const char password[] = "change me";

Connector conn;

const char FULLEST[] PROGMEM = "SELECT MAX(litres) FROM garden.tanks";

void setup() {
  Serial.begin(115200);
  while (!Ethernet.begin(mac)) Serial.println(F("No address from DHCP. Check the cable."));
  if (!conn.mysql_connect(server, 3306, user, password)) return;
  // cmd_query is true only when a result follows. For an INSERT, error_number() tells success.
  if (conn.cmd_query_P(FULLEST)) {
    conn.get_columns();
    while (row_values* row = conn.get_next_row()) {
      Serial.print(F("Fullest tank: "));
      Serial.println(atof(row->values[0]));
      conn.free_row_buffer();
    }
    conn.free_columns_buffer();
  }
  conn.disconnect();
}

void loop() {}
