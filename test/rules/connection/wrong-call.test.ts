import { testRule } from "../rule-cases";
import { createBoardCase } from "./boards";

testRule("wrong-call", {
  valid: {
    "a String for the bundled library": {
      code: 'String sql = "DO 1"; conn.query(sql); MySQL_Cursor(&conn).execute(sql);',
      library: "bundled",
    },
    "a method that we do not know": "conn.print_packet();",
    "1.0's own calls": { code: "conn.free_row_buffer(); conn.disconnect();", preamble: "1.0" },
    "const text on an Uno": 'const char name[] = "a"; conn.connect(server, 3306, name, password);',
    "a cast on an ESP": createBoardCase(
      "esp32",
      'const char *name = "a"; void loop() { conn.connect(server, 3306, (char *)name, "b"); }',
    ),
    "an address as four bytes": "byte db[] = {192, 0, 2, 10}; conn.connect(db, 3306, user, password);",
    "a host name for the bundled library": { code: 'conn.connect("db", 3306, user, password);', library: "bundled" },
  },
  invalid: {
    "a String as a query": {
      code: `
      String sql = "DO 1";
      MySQL_Cursor(&conn).execute(sql + ";");
                               // ^ error: takes no String`,
      fixed: ['execute((sql + ";").c_str())'],
    },
    "a String as a password": {
      code: `
      String key = "k";
      conn.connect(server, 3306, user, key);
                                    // ^ error: takes no String`,
      fixed: ["user, (char *)key.c_str())"],
    },
    "const text on an ESP": {
      ...createBoardCase(
        "esp32",
        `const char *name = "a";
        void loop() { conn.connect(server, 3306, name, password); }
                                              // ^ error: takes char *
        `,
      ),
      fixed: ["(char *)name"],
    },
    "a missing []": {
      code: `
      char name = "shed";
        // ^ error: single char
      conn.connect(server, 3306, user, password, name);`,
      fixed: ['char name[] = "shed"'],
    },
    "a private method": {
      code: `
      MySQL_Cursor cursor(&conn);
      cursor.free_row_buffer();
   // ^ error: frees its rows
      delay(1);`,
      fixed: ["cursor(&conn); delay"],
    },
    "1.0's name for a method": {
      code: `
      conn.disconnect();
   // ^ error: Call close()`,
      fixed: ["conn.close()"],
    },
    "a cursor's method on the connection": `
      conn.execute("DO 1");
   // ^ error: Call it on a MySQL_Cursor`,
    "the bundled library's method": `
      conn.query("DO 1");
   // ^ error: Install the bundled connector`,
    "a host name for 1.2": `
      conn.connect("db.example", 3306, user, password);
                // ^ error: takes an IPAddress`,
    "a database for 1.0": {
      code: `
      conn.mysql_connect(server, 3306, user, password, "d");
                                                    // ^ error: takes no database`,
      preamble: "1.0",
    },
    "a cursor without its header": {
      code: `
      #include <MySQL_Connection.h>
   // ^ error: MySQL_Cursor.h, which is not included
      MySQL_Connection conn(&client);
      void loop() { MySQL_Cursor(&conn).execute("DO 1"); }`,
      preamble: "none",
      fixed: ["#include <MySQL_Cursor.h>"],
    },
    "a class of another connector": {
      code: `#include <MySQL_Generic.h>
      MySQL_Connection conn(&client);
      void loop() { MySQL_Cursor(&conn).execute("DO 1"); }
                 // ^ error: Its own is MySQL_Query
      `,
      preamble: "none",
    },
  },
});
