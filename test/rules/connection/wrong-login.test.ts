import { testRule } from "../rule-cases";

testRule("wrong-login", {
  valid: {
    "names that say nothing": 'char a[] = "x", b[] = "y"; conn.connect(server, 3306, b, a);',
    "names with two roles": `char dbUser[] = "a", userPass[] = "b", userDb[] = "c";
      conn.connect(server, 3306, dbUser, userPass, userDb);`,
    "a database with a dash": 'conn.connect(server, 3306, user, password, "my-garden_2");',
    "words that only begin like a placeholder": 'conn.connect(server, 3306, "insert_only", "yourself7");',
    "a Wi-Fi password of the same name": '{ char password[] = "w"; WiFi.begin("net", password); }',
  },
  invalid: {
    "swapped arguments": {
      code: `
             conn.connect(server, 3306, password, user);
                                     // ^ warning: is passed as the user
      delay(1);`,
      fixed: ["3306, user, password); delay"],
    },
    "the database first": `
      @global #define DB_NAME "d"
      conn.connect(server, 3306, DB_NAME, user, password);
                              // ^ warning: user, password, database`,
    "the Wi-Fi's password": {
      code: `
      @global char pass[] = "w", sqlPassword[] = "s";
      WiFi.begin("net", pass);
      conn.connect(server, 3306, user, pass);
                                    // ^ warning: Nothing uses sqlPassword`,
      fixed: ["user, sqlPassword)"],
    },
    "one password for both": `
      @global char pass[] = "w";
      WiFi.begin("net", pass);
      conn.connect(server, 3306, user, pass);
                                    // ^ info: is the Wi-Fi password`,
    "the Wi-Fi's name": `
      @global char ssid[] = "net";
      WiFi.begin(ssid, "w");
      conn.connect(server, 3306, ssid, password);
                              // ^ warning: Wi-Fi network's name`,
    placeholders: `
      conn.connect(server, 3306, "YOUR_USERNAME", "********");
                              // ^ warning: user and password are still`,
    "a JDBC option": {
      code: `
      char name[] = "shed:useSSL=true";
                 // ^ warning: only the name, "shed"
      conn.connect(server, 3306, user, password, name);`,
      fixed: ['name[] = "shed";'],
    },
  },
});
