const NETWORKS = {
  uno: ["Ethernet.h", "EthernetClient", "Ethernet.begin(mac);"],
  esp32: ["WiFi.h", "WiFiClient", 'WiFi.begin("net", "key"); while (WiFi.status() != WL_CONNECTED) delay(9);'],
  nodemcu: ["ESP8266WiFi.h", "WiFiClient", 'WiFi.begin("net", "key"); while (WiFi.status() != WL_CONNECTED) delay(9);'],
};

/** A case for a board and its network. It has `client`, `conn`, `login()`, `online()` and `send(sql)`. */
export function createBoardCase(board: keyof typeof NETWORKS, code: string, [header, client, start] = NETWORKS[board]) {
  const above = `#include <${header}>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>
byte mac[6];
IPAddress server(192, 0, 2, 10);
char user[] = "logger", password[] = "s3cret";
${client} client;
MySQL_Connection conn(&client);
void start() { ${start} }
bool login() { return conn.connect(server, 3306, user, password); }
bool online() { return conn.connected() || login(); }
void send(const char *sql) { MySQL_Cursor cursor(&conn); cursor.execute(sql); }
`;
  const setup = code.includes("void setup(") ? "" : "void setup() { start(); }\n";
  return { code: above + setup + code, board, preamble: "none" as const };
}
