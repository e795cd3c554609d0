// Reads rows straight into variables.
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

void printTanksBelow(int limit) {
  if (!conn.query(F("SELECT name, litres FROM tanks WHERE litres < ? OR litres IS NULL ORDER BY name"), limit)) return;
  while (conn.next_row()) {
    char name[21];
    float litres;
    conn.read(name);
    Serial.print(name);
    Serial.print(F(": "));
    if (conn.read(litres)) {
      Serial.println(litres);
    } else {
      Serial.println(F("not measured"));
    }
  }
}

void setup() {
  Serial.begin(115200);
  while (!Ethernet.begin(mac)) Serial.println(F("No address from DHCP. Check the cable."));
  if (conn.connect(server, 3306, user, password, "garden")) {
    printTanksBelow(100);
    conn.close();
  }
}

void loop() {}
