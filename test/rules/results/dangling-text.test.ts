import { testRule } from "../rule-cases";
import { createBundledCase, createStockCase } from "./readers";

testRule("dangling-text", {
  valid: {
    "a static array, and a String with a name": createStockCase(`
      @global const char *sql() { static char text[20]; strcpy(text, "DO 1"); return text; }
      String own = sql(); const char *text = own.c_str(); cursor.execute(text);`),
    "a nameless String that is used at once": createStockCase('cursor.execute((String("DO ") + millis()).c_str());'),
    "the caller's String": createStockCase(`
      @global const char *textOf(const String &text) { return text.c_str(); }
      String own = "DO 1"; cursor.execute(textOf(own));`),
  },
  invalid: {
    "a returned array": createBundledCase(
      `
      const char *sql() {
        char text[20];
        strcpy(text, "DO 1");
        return text;
            // ^ error: destroyed when sql() returns
      }
      void setup() { login(); }
      void loop() { MySQL_Cursor(&conn).execute(sql()); }`,
      { fixed: ["static char text[20]"] },
    ),
    "the text of a returned String": createBundledCase(`
      const char *sql() {
        String text = "DO 1";
        return text.c_str();
            // ^ error: the String itself
      }
      void setup() { login(); }
      void loop() { MySQL_Cursor(&conn).execute(sql()); }`),
    "a nameless String": createStockCase(`
      const char *sql = (String("DO ") + millis()).c_str();
                     // ^ error: at the semicolon
      cursor.execute(sql);`),
    "the server's version": createStockCase(`
      Serial.print(conn.server_version);
                // ^ error: SELECT VERSION()`),
  },
});
