import { testRule } from "../rule-cases";

const createConnectCase = (globals: string, args: string) => ({
  code: `${globals}
void loop() { conn.connect(${args}, user, password); }`,
  library: "bundled" as const,
});
const createHostCase = (host: string, mark: string) =>
  createConnectCase(`char host[] =\n   "${host}";\n// ^ ${mark}`, "host, 3306");

testRule("wrong-address", {
  valid: {
    "an address that is looked up": createConnectCase(
      'IPAddress db; void setup() { WiFi.hostByName("db", db); }',
      "db, 3306",
    ),
    "an address from a text": createConnectCase(
      'IPAddress db; void setup() { db.fromString("192.0.2.1"); }',
      "db, 3306",
    ),
    "a name that is typed in": createConnectCase("char db[40]; void setup() { Serial.readBytes(db, 39); }", "db, 3306"),
    "a port that is read later": createConnectCase("int port; void setup() { EEPROM.get(0, port); }", "server, port"),
    "a port that a library fills in": createConnectCase(
      "struct { int port; } kept; void setup() { portal.bind(kept); }",
      "server, kept.port",
    ),
    "an unusual port": createConnectCase("", '"db-1.example.com", 3307'),
    "an IPv6 address": createConnectCase("", '"2001:db8::1", 3306'),
  },
  invalid: {
    "an address that is never set": createConnectCase(
      `
       IPAddress db;
              // ^ error: never given an address
      void setup() { Serial.println(db); }`,
      "db, 3306",
    ),
    "numbers in bare brackets": createConnectCase(
      `
       IPAddress db = (192, 0, 2, 10);
                    // ^ error: Write IPAddress(192, 0, 2, 10)
      void setup() {}`,
      "db, 3306",
    ),
    "a number over 255": createConnectCase(
      `
       IPAddress db(192, 0, 2, 300);
                            // ^ error: at most 255
      void setup() {}`,
      "db, 3306",
    ),
    "the board's own address": createConnectCase(
      `
       IPAddress db(192, 0, 2, 7);
                // ^ error: gives itself
      void setup() { Ethernet.begin(mac, db); }`,
      "db, 3306",
    ),
    "a URL": {
      ...createHostCase("http://db.example/phpmyadmin", 'error: only the host name, "db.example"'),
      fixed: ['"db.example";'],
    },
    "a port in the name": createHostCase("192.0.2.10:3306", 'error: "192.0.2.10"'),
    "a placeholder": createHostCase("your_account.ddns.net", "warning: placeholder"),
    "a web server's port": {
      code: `
             conn.connect(server, 8080, user, password);
                               // ^ warning: phpMyAdmin
      delay(1);`,
      fixed: ["server, 3306"],
    },
    "the port first": {
      code: `
      conn.connect(3306, server, user, password);
                      // ^ error: The address comes first`,
      fixed: ["(server, 3306, user, password); }"],
    },
    "a port in a variable": {
      code: `const int port = 80;
      conn.connect(server, port, user, password);
                        // ^ warning: Port 80
      delay(1);`,
      fixed: ["port = 3306;"],
    },
  },
});
