// Logs in over TLS 1.2 on an ESP8266, with version 3 or later of its core. TLS takes over 20 KB of heap.
// The database and the account come from garden.sql, in the folder above.
#include <ESP8266WiFi.h>
#include <MySQL_Direct.h>

char ssid[] = "my network";
const char wifiPassword[] = "change me";
IPAddress server(192, 0, 2, 10);  // Your server's address.
const char user[] = "logger";
const char password[] = "change me";
// On the server: openssl x509 -in server-cert.pem -noout -pubkey
const char certificateKey[] PROGMEM = R"(-----BEGIN PUBLIC KEY-----
the lines in between
-----END PUBLIC KEY-----
)";

// WiFiClientSecure starts TLS as it connects, which is too early for MySQL. The class behind it can start later.
struct LateTlsClient : BearSSL::WiFiClientSecureCtx {
  bool takeOver(const WiFiClient& plain) {
    WiFiClient::operator=(plain);
    return _connectSSL(nullptr);
  }
};

BearSSL::PublicKey trustedKey(certificateKey);
WiFiClient client;
LateTlsClient secured;
MySQL_Connection conn(&client);

// The library calls this before it sends the user's name.
Client* startTls(Client&) { return secured.takeOver(client) ? &secured : nullptr; }

void setup() {
  Serial.begin(115200);
  WiFi.begin(ssid, wifiPassword);
  secured.setKnownKey(&trustedKey);
  conn.use_tls(startTls);
}

void loop() {
  if (WiFi.status() == WL_CONNECTED && (conn.connected() || conn.connect(server, 3306, user, password, "garden"))) {
    if (conn.query(F("INSERT INTO readings (sensor, value) VALUES (?, ?)"), F("signal"), WiFi.RSSI())) {
      Serial.println(F("Stored."));
    }
  }
  delay(10000);
}
