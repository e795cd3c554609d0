// Stores a reading every ten seconds, and connects again whenever the connection has dropped.
// The database and the account come from garden.sql, in the folder above.
// For MySQL 8 or later, run Test Connection first. It adds the server's key, without which the login fails.
#include <Ethernet.h>
#include <MySQL_Direct.h>

byte mac[] = {0xDE, 0xAD, 0xBE, 0xEF, 0xFE, 0xED};
IPAddress server(192, 0, 2, 10);  // Your server's address.
const char user[] = "logger";
const char password[] = "change me";

EthernetClient client;
MySQL_Connection conn(&client);

void setup() {
  Serial.begin(115200);
  while (!Ethernet.begin(mac)) Serial.println(F("No address from DHCP. Check the cable."));
}

void loop() {
  Ethernet.maintain();
  float volts = analogRead(A0) * 5.0 / 1023;
  if (conn.connected() || conn.connect(server, 3306, user, password, "garden")) {
    // Each ? takes one value. There is no buffer to size, and text needs no quotes.
    if (conn.query(F("INSERT INTO readings (sensor, value) VALUES (?, ?)"), F("soil"), volts)) {
      Serial.print(F("Stored reading "));
      Serial.println((unsigned long)conn.insert_id());
    }
  }
  delay(10000);
}
