// Restarts an AVR board after five failed attempts in a row, and shows that the free memory stays level.
// The database and the account come from garden.sql, in the folder above.
// For MySQL 8 or later, run Test Connection first. It adds the server's key, without which the login fails.
#include <Ethernet.h>
#include <MySQL_Direct.h>
#include <avr/wdt.h>

byte mac[] = {0xDE, 0xAD, 0xBE, 0xEF, 0xFE, 0xED};
IPAddress server(192, 0, 2, 10);  // Your server's address.
const char user[] = "logger";
const char password[] = "change me";

EthernetClient client;
MySQL_Connection conn(&client);

const int MAX_FAILURES = 5;
int failures = 0;

int freeMemory() {
  extern char __heap_start, *__brkval;
  return (char*)SP - (__brkval ? __brkval : &__heap_start);
}

void restart() {
  Serial.println(F("Restarting."));
  Serial.flush();
  wdt_enable(WDTO_15MS);
  while (true) {
  }
}

void setup() {
  MCUSR = 0;
  wdt_disable();
  Serial.begin(115200);
  while (!Ethernet.begin(mac)) Serial.println(F("No address from DHCP. Check the cable."));
}

void loop() {
  bool online = conn.connected() || conn.connect(server, 3306, user, password, "garden");
  if (online && conn.query(F("DO 1"))) {
    failures = 0;
    Serial.print(F("Free SRAM: "));
    Serial.println(freeMemory());
  } else if (++failures == MAX_FAILURES) {
    restart();
  }
  delay(5000);
}
