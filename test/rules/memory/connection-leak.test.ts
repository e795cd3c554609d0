import { createBoardCase } from "../connection/boards";
import { testRule } from "../rule-cases";

const LOG_IN = "own.connect(server, 3306, user, password);";
const buildReconnectLoop = (mark: string) => `void loop() {
   conn.connect(server, 3306, user, password);
// ^ ${mark}
}`;
const buildLocalConnectionLoop = (client: string, mark: string) => `void loop() {
   ${client} link;
   MySQL_Connection
   own(&link);
// ^ ${mark}
   ${LOG_IN}
}`;
const createForkCase = (code: string) => ({
  code: `#include <MySQL_Generic.h>\nMySQL_Connection conn(&client);\n${code}`,
  preamble: "none" as const,
  board: "esp32",
});

testRule("connection-leak", {
  valid: {
    "a login on every pass that is closed": `
      void loop() { if (login()) conn.close(); }`,
    "a login only when the link is down": `
      delay(1);`,
    "a local connection before deep sleep": {
      code: `
      void loop() { MySQL_Connection own(&client); ${LOG_IN} ESP.deepSleep(60e6); }`,
      board: "nodemcu",
    },
    "a local connection that is never used": "MySQL_Connection own(&client);",
    "a loop in setup() that ends first": createBoardCase(
      "esp32",
      `void seed() { MySQL_Connection own(&client); MySQL_Cursor(&own).execute("DO 1"); }
      void setup() { if (online()) for (int n = 0; n < 80; n++) seed(); }
      void loop() {}`,
    ),
    "a connection that is made on first use": `
      @global MySQL_Connection *own;
      if (!own) own = new MySQL_Connection(&client);
      if (!own->connected()) own->connect(server, 3306, user, password);`,
    "a reference": `
      @global void use(MySQL_Connection &db) {}
      use(conn);`,
    "a copy that sends nothing": `
      @global bool isUp(MySQL_Connection db) { return db.connected(); }
      isUp(conn);`,
    "the bundled library, which closes its socket": {
      code: `EthernetClient link; MySQL_Connection own(&link); ${LOG_IN}`,
      library: "bundled",
    },
    "a fork, which frees its buffer": createForkCase(`void loop() { MySQL_Connection own(&client); ${LOG_IN} }`),
  },
  invalid: {
    "a connection made in loop": `
      MySQL_Connection own(&client);
                    // ^ warning: never frees the buffer
      ${LOG_IN}`,
    "a local Ethernet client": createBoardCase(
      "uno",
      buildLocalConnectionLoop("EthernetClient", "warning: no socket is left"),
    ),
    "a local client that closes itself": createBoardCase(
      "esp32",
      buildLocalConnectionLoop("WiFiClient", "warning: never frees the buffer"),
    ),
    "a local 1.0 connector": {
      code: `
      Connector own;
             // ^ warning: no socket is left
      own.mysql_connect(server, 3306, user, password);`,
      preamble: "1.0",
    },
    "a connection that is never deleted": {
      code: `
      MySQL_Connection *own = new MySQL_Connection(&client);
                           // ^ warning: never deleted
      own->connect(server, 3306, user, password);`,
      library: "bundled",
    },
    "a copy": `
      @global void use(MySQL_Connection db) { MySQL_Cursor(&db).execute("DO 1"); }
      use(conn);
       // ^ warning: replaces the buffer`,
    "a copy in a fork": createForkCase(`void use(MySQL_Connection db) {}
      void loop() { use(conn); }
                     // ^ warning: closes the socket
      `),
    "a second login, which replaces the socket": createBoardCase("nodemcu", buildReconnectLoop("info: aborted")),
    "a second login, which takes another": createBoardCase("uno", buildReconnectLoop("warning: none is left"), [
      "WiFiEsp.h",
      "WiFiEspClient",
      "",
    ]),
    "a second login, which is refused": createBoardCase("uno", buildReconnectLoop("warning: refuses"), [
      "Ethernet2.h",
      "EthernetClient",
      "",
    ]),
  },
});
