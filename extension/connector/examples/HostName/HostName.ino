// Finds the server by its name, through the DNS server that DHCP gives.
// The database and the account come from garden.sql, in the folder above.
// For MySQL 8 or later, run Test Connection first. It adds the server's key, without which the login fails.
#include <Ethernet.h>
#include <MySQL_Direct.h>

byte mac[] = {0xDE, 0xAD, 0xBE, 0xEF, 0xFE, 0xED};
const char server[] = "db.example";  // Your server's name.
const char user[] = "logger";
const char password[] = "change me";

EthernetClient client;
MySQL_Connection conn(&client);

void setup() {
  Serial.begin(115200);
  while (!Ethernet.begin(mac)) Serial.println(F("No address from DHCP. Check the cable."));
  if (conn.connect(server, 3306, user, password, "garden")) {
    if (conn.query(F("DO 1"))) Serial.println(F("The login works."));
    conn.close();
  }
}

void loop() {}
