// Stores a reading every ten seconds. While the server is away the readings wait, each with the time it was taken.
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
MySQL_Queue<20, int> queue(&conn);  // Room for 20 readings of one int.

void setup() {
  Serial.begin(115200);
  while (!Ethernet.begin(mac)) Serial.println(F("No address from DHCP. Check the cable."));
  // The queue fills in the first two ? itself.
  queue.begin(server, 3306, user, password, "garden",
              F("INSERT INTO moisture (reading_id, measured_at, level) VALUES (?, ?, ?)"));
}

void loop() {
  Ethernet.maintain();
  queue.add(analogRead(A0));
  Serial.print(F("Waiting: "));
  Serial.println(queue.waiting());
  delay(10000);
}
