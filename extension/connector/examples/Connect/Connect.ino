// Logs in, asks one question and logs out again. Start here: if it fails, the serial monitor shows why.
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
  if (conn.connect(server, 3306, user, password, "garden")) {
    Serial.println(F("The login works."));
    char version[16];
    if (conn.query(F("SELECT LEFT(VERSION(), 15)")) && conn.next_row() && conn.read(version)) Serial.println(version);
    conn.close();
  }
}

void loop() {}
