// Sends SQL from a PROGMEM array, and reads a value that is larger than an Uno's SRAM.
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

const char SQL[] PROGMEM = "SELECT REPEAT('0123456789', ?)";

void setup() {
  Serial.begin(115200);
  while (!Ethernet.begin(mac)) Serial.println(F("No address from DHCP. Check the cable."));
  if (!conn.connect(server, 3306, user, password, "garden")) return;
  if (conn.query_P(SQL, 500) && conn.next_row()) {
    // conn.read(Serial), or conn.read(file), would copy it there in one call.
    unsigned long total = 0;
    char piece[32];
    while (size_t size = conn.read_part(piece, sizeof piece)) total += size;
    Serial.print(total);
    Serial.println(F(" bytes read."));
  }
  conn.close();
}

void loop() {}
