import { testRule } from "../rule-cases";

const PIN = `conn.pin_server_key(F("${"a1".repeat(32)}"));`;
const LOGIN = 'conn.connect("db.example", 3306, "logger", "s3cret");';
const QUEUE = 'queue.begin("db.example", 3306, "logger", "s3cret", "d", "INSERT INTO t VALUES (?, ?, ?)");';

function createCase(serverVersion: string | undefined, setup: string, globals = "", client = "WiFiClient") {
  const code = `#include <ESP32_MySQL.hpp>
${client} client;
ESP32_MySQL_Connection conn(&client);
${globals}
void setup() {
${setup}
}`;
  const text = `${serverVersion ? `-- Server version: ${serverVersion}\n` : ""}CREATE TABLE t (a INT);`;
  const options = { board: "esp32", library: "bundled", preamble: "none" } as const;
  return { code, schemaFiles: [{ path: "schema.sql", text }], ...options };
}

const createTlsCase = (setup: string, check = "") =>
  createCase(
    undefined,
    `${setup}\nconn.use_tls(startTls); client.setPlainStart(); ${LOGIN}`,
    `WiFiClientSecure web; Client* startTls(Client&) { return client.startTLS() ${check} ? &client : nullptr; }`,
    "WiFiClientSecure",
  );

testRule("unidentified-server", {
  valid: {
    "an unknown server": createCase(undefined, LOGIN),
    "MariaDB without a key": createCase("11.4.2-MariaDB", LOGIN),
    "MySQL 5.7": createCase("5.7.44", LOGIN),
    "a pin": createCase("9.1.0", PIN + LOGIN),
    "a key in flash": createCase("9.1.0", `conn.set_server_key(key); ${LOGIN}`, "const uint8_t key[] PROGMEM = {1};"),
    "the consent": createCase("9.1.0", `conn.allow_public_key_retrieval(); conn.enable_tls(); ${LOGIN}`),
    "a pinned certificate": createCase("9.1.0", `conn.pin_server_certificate(F("ab")); conn.enable_tls(); ${LOGIN}`),
    "a pin in a helper": createCase(
      "9.1.0",
      `secure(conn); ${LOGIN}`,
      `void secure(MySQL_Connection& conn) { ${PIN} }`,
    ),
    "a pin on some paths": createCase("9.1.0", `if (digitalRead(4)) ${PIN} ${LOGIN}`),
    "a connection that another library configures": createCase("9.1.0", `configure(&conn); ${LOGIN}`),
    "a pin between begin() and add()": createCase(
      "9.1.0",
      `${QUEUE} ${PIN} queue.add(1);`,
      "MySQL_Queue<9, int> queue(&conn);",
    ),
    "a stock library": { ...createCase("9.1.0", LOGIN), library: "esp32" },
    "setInsecure() with verify()": createTlsCase("client.setInsecure();", '&& client.verify("ab", nullptr)'),
    "setInsecure() on another client": createTlsCase("web.setInsecure();"),
  },
  invalid: {
    "MySQL 9": createCase("9.1.0", `   ${LOGIN}\n// ^ error: lacks the server's RSA key`),
    "MySQL 8": createCase("8.0.36", `   ${LOGIN}\n// ^ warning: unless the account uses mysql_native_password`),
    "a queue": createCase("9.1.0", `   ${QUEUE}\n// ^ error: 2906\nqueue.add(1);`, "MySQL_Queue<9, int> queue(&conn);"),
    "a pin after the login": createCase("9.1.0", `   ${LOGIN}\n// ^ error: 2906\n${PIN}`),
    "a pin in dead code": createCase("9.1.0", `if (PINS) ${PIN}\n   ${LOGIN}\n// ^ error: 2906`, "#define PINS 0"),
    "a pin on another connection": createCase(
      "9.1.0",
      `other.${PIN.slice(5)}\n   ${LOGIN}\n// ^ error: 2906`,
      "MySQL_Connection other(&client);",
    ),
    "enable_tls() with a pinned key": createCase(
      "9.1.0",
      `${PIN} conn.enable_tls();\n   ${LOGIN}\n// ^ error: any certificate`,
    ),
    "a malformed pin": createCase(
      undefined,
      `   conn.pin_server_key(F("a1:b2"));\n// ^ error: 64 hexadecimal\n${LOGIN}`,
    ),
    "a pin for MariaDB": createCase("11.4.2-MariaDB", `   ${PIN}\n// ^ warning: 2905\n${LOGIN}`),
    "TLS that checks no certificate": createTlsCase("   client.setInsecure();\n// ^ warning: poses as the server"),
  },
});
