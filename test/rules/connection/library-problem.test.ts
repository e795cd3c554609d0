import { testRule } from "../rule-cases";

const ETHERNET_2 = "#include <Ethernet2.h>\n#include <MySQL_Connection.h>\nMySQL_Connection conn(&client);";

testRule("library-problem", {
  valid: {
    "Ethernet2 with the bundled library": { code: ETHERNET_2, preamble: "none", library: "bundled" },
    "Ethernet2 with a header that was changed for it": {
      code: ETHERNET_2,
      preamble: "none",
      installed: [{ library: "1.2", directory: "libraries/A", omitsEthernetInclude: true }],
    },
    "the SHA-1 defect on an Uno": {
      code: `
#include <MySQL_Connection.h>
      MySQL_Connection conn(&client);`,
      preamble: "none",
      installed: [{ library: "1.2", directory: "libraries/A", hasSha1Defect: true }],
    },
    "two different libraries": {
      code: `
#include <MySQL_Connection.h>
      MySQL_Connection conn(&client);`,
      preamble: "none",
      installed: [
        { library: "1.2", directory: "libraries/A", hasSha1Defect: true },
        { library: "generic", directory: "libraries/B" },
      ],
    },
  },
  invalid: {
    Ethernet2: {
      code: `
      #include <Ethernet2.h>
   // ^ error: same classes
      #include <MySQL_Connection.h>`,
      preamble: "none",
      fixed: ["#include <Ethernet.h> #include <MySQL_Connection.h>"],
    },
    EtherCard: {
      code: `
      #include <EtherCard.h>
   // ^ error: EthernetENC
      #include <mysql.h>
      Connector conn;`,
      preamble: "none",
    },
    "a statement too long for 1.0": {
      code: `
      conn.cmd_query("SELECT '${"x".repeat(246)}'");
   // ^ error: up to 255 bytes`,
      preamble: "1.0",
    },
    "the Generic fork on an Uno": {
      code: `
      #include <MySQL_Generic.h>
   // ^ warning: hashes passwords wrongly
      MySQL_Connection conn(&client);
      void setup() { Ethernet.begin(mac); conn.connect("h", 1, "u", "p"); }`,
      preamble: "none",
    },
    "the SHA-1 defect on an ESP32": {
      code: `
      #include <MySQL_Connection.h>
   // ^ error: SHA-1
      MySQL_Connection conn(&client);`,
      preamble: "none",
      board: "esp32",
      installed: [{ library: "1.2", directory: "libraries/A", hasSha1Defect: true }],
    },
    "two copies": {
      code: `
      #include <MySQL_Connection.h>
   // ^ warning: libraries/A and libraries/B
      MySQL_Connection conn(&client);`,
      preamble: "none",
      installed: [
        { library: "1.2", directory: "libraries/A", hasSha1Defect: true },
        { library: "bundled", directory: "libraries/B" },
      ],
    },
    "1.0 without WITH_SELECT": {
      code: `
#include <Ethernet.h>
      #include <mysql.h>
   // ^ error: WITH_SELECT
      Connector conn;
      void loop() { conn.show_results(); }`,
      preamble: "none",
      installed: [{ library: "1.0", directory: "A", switches: { withSelect: false, wifi: false } }],
    },
    "1.0 set up for the wrong network": {
      code: `
#include <WiFi.h>
      #include <mysql.h>
   // ^ error: Switch on "#define WIFI"
      Connector conn;
      void loop() { conn.show_results(); }`,
      preamble: "none",
      installed: [{ library: "1.0", directory: "A", switches: { withSelect: true, wifi: false } }],
    },
  },
});
