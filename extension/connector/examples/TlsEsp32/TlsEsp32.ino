// Logs in over TLS on an ESP32, with version 3 or later of its core. Earlier ones cannot start TLS after connecting.
// The database and the account come from garden.sql, in the folder above.
#include <MySQL_Direct.h>
#include <WiFi.h>
#include <WiFiClientSecure.h>

char ssid[] = "my network";
const char wifiPassword[] = "change me";
IPAddress server(192, 0, 2, 10);  // Your server's address.
const char user[] = "logger";
const char password[] = "change me";
// On the server: openssl x509 -in server-cert.pem -noout -fingerprint -sha256
const char fingerprint[] = "the 64 hex digits";

WiFiClientSecure client;
MySQL_Connection conn(&client);

// The library calls this before it sends the user's name.
Client* startTls(Client&) { return client.startTLS() && client.verify(fingerprint, nullptr) ? &client : nullptr; }

bool logIn() {
  client.setPlainStart();  // It lasts for one connection.
  return conn.connect(server, 3306, user, password, "garden");
}

void setup() {
  Serial.begin(115200);
  WiFi.begin(ssid, wifiPassword);
  // The certificate that MySQL makes for itself names no host, so startTls() checks its fingerprint instead.
  client.setInsecure();
  conn.use_tls(startTls);
}

void loop() {
  if (WiFi.status() == WL_CONNECTED && (conn.connected() || logIn())) {
    if (conn.query(F("INSERT INTO readings (sensor, value) VALUES (?, ?)"), F("signal"), WiFi.RSSI())) {
      Serial.println(F("Stored."));
    }
  }
  delay(10000);
}
