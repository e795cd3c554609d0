import { testRule } from "../rule-cases";

testRule("unescaped-text", {
  valid: {
    "a number": `
      String sql = "INSERT INTO d.t VALUES (" + String(Serial.readString().toInt()) + ")";
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "replaced quotes": `
      String name = Serial.readStringUntil(10);
      name.replace("'", "''");
      String sql = "INSERT INTO d.t VALUES ('" + name + "')";
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "a known word": `
      String name = Serial.readStringUntil(10);
      if (name != "on") return;
      String sql = "INSERT INTO d.t VALUES ('" + name + "')";
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "a validating helper": `
      @global bool isWord(String s) { for (char c : s) if (!isalnum(c)) return false; return true; }
      String name = Serial.readStringUntil(10);
      if (!isWord(name)) return;
      String sql = "INSERT INTO d.t VALUES ('" + name + "')";
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "the bundled query()": {
      code: `
      String name = Serial.readStringUntil(10);
      conn.query(F("INSERT INTO d.t VALUES (?)"), name);`,
      library: "bundled",
    },
    "a word that equals() or strcmp knows": `
      String name = Serial.readStringUntil(10);
      if (!name.equals("on") && strcmp(name.c_str(), "off") != 0) return;
      String sql = "INSERT INTO d.t VALUES ('" + name + "')";
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "characters that are tested away from where they are read": `
      @global String line() { return Serial.readStringUntil(10); }
      String name = line();
      for (unsigned i = 0; i < name.length(); i++) if (!isDigit(name[i])) return;
      String sql = "INSERT INTO d.t VALUES ('" + name + "')";
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "a card's number in hexadecimal": `
      @global MFRC522 reader(8, 9);
      String id;
      for (byte i = 0; i < 4; i++) id += String(reader.uid.uidByte[i], HEX);
      String sql = "INSERT INTO d.t VALUES ('" + id + "')";
      MySQL_Cursor(&conn).execute(sql.c_str());`,
  },
  invalid: {
    "a line from the serial port": {
      code: `
      String name = Serial.readStringUntil(10);
      String sql = "INSERT INTO d.t VALUES ('" + name + "')";
                                              // ^ warning: the serial port
      MySQL_Cursor(&conn).execute(sql.c_str());`,
      fixed: ["String nameEscaped = name;", "+ nameEscaped +"],
    },
    "characters from a radio": `
      String name;
      while (LoRa.available()) name += (char)LoRa.read();
      String sql = "INSERT INTO d.t VALUES ('" + name + "')";
                                              // ^ warning: the radio
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "a char array": {
      code: `
      char name[11] = "";
      Serial.readBytes(name, 10);
      char query[80];
      sprintf(query, "INSERT INTO d.t VALUES ('%s')", name);
                                                   // ^ warning
      MySQL_Cursor(&conn).execute(query);`,
      fixed: ["bool sqlEscape(", "char nameEscaped[21]; sqlEscape(nameEscaped, sizeof(nameEscaped), name);"],
    },
    "a text whose length alone is tested": `
      String name = Serial.readStringUntil(10);
      if (name.length() > 8 || name.equals("none")) return;
      String sql = "INSERT INTO d.t VALUES ('" + name + "')";
                                              // ^ warning
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "a block of a card": `
      @global MFRC522 reader(8, 9);
      byte block[18], size = sizeof block;
      reader.MIFARE_Read(4, block, &size);
      String name = (char *)block;
      String sql = "INSERT INTO d.t VALUES ('" + name + "')";
                                              // ^ warning: a card
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "a parameter of an async request": `
      void handle(AsyncWebServerRequest *request) {
        String sql = "INSERT INTO d.t VALUES ('" + request->getParam("t")->value() + "')";
                                                // ^ warning: a web request
        MySQL_Cursor(&conn).execute(sql.c_str());
      }
      void setup() { login(); web.on("/", handle); }
      void loop() {}`,
    "an argument of a request": {
      code: `
      @global WebServer web(80);
      String sql = "INSERT INTO d.t VALUES ('" + web.arg("t") + "')";
                                              // ^ warning: a web request
      MySQL_Cursor(&conn).execute(sql.c_str());`,
      fixed: ['String textEscaped = web.arg("t");', "+ textEscaped +"],
    },
  },
});
