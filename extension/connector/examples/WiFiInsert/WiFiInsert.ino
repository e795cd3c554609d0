// Stores a reading over Wi-Fi. Change the include for a board that has WiFiNINA.h, WiFiS3.h or WiFi101.h.
// The database and the account come from garden.sql, in the folder above.
// For MySQL 8 or later, run Test Connection first. It adds the server's key, without which the login fails.
#ifdef ESP8266
#include <ESP8266WiFi.h>
#else
#include <WiFi.h>
#endif

#include <MySQL_Direct.h>

char ssid[] = "my network";
const char wifiPassword[] = "change me";
IPAddress server(192, 0, 2, 10);  // Your server's address.
const char user[] = "logger";
const char password[] = "change me";

WiFiClient client;
MySQL_Connection conn(&client);

void setup() { Serial.begin(115200); }

void loop() {
  if (WiFi.status() != WL_CONNECTED) {
    WiFi.begin(ssid, wifiPassword);
  } else if (conn.connected() || conn.connect(server, 3306, user, password, "garden")) {
    if (conn.query(F("INSERT INTO readings (sensor, value) VALUES (?, ?)"), F("signal"), WiFi.RSSI())) {
      Serial.println(F("Stored."));
    }
  }
  delay(10000);
}
