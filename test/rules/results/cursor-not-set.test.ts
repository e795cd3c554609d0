import { testRule } from "../rule-cases";
import { createBundledCase } from "./readers";

testRule("cursor-not-set", {
  valid: {
    "one made at its first use": createBundledCase(`
      @global MySQL_Cursor *cursor;
      if (!cursor) cursor = new MySQL_Cursor(&conn);
      cursor->execute("DELETE FROM d.badges WHERE id = 1");`),
    "one made in setup": createBundledCase(`
      MySQL_Cursor *cursor;
      void setup() { if (login()) cursor = new MySQL_Cursor(&conn); }
      void loop() { if (conn.connected()) cursor->execute("DELETE FROM d.badges WHERE id = 1"); }`),
    "one that is tested": createBundledCase(`
      @global MySQL_Cursor *cursor;
      if (cursor) cursor->execute("DELETE FROM d.badges WHERE id = 1");`),
    "one from another file": createBundledCase(`
      @global extern MySQL_Cursor *cursor;
      cursor->execute("DELETE FROM d.badges WHERE id = 1");`),
  },
  invalid: {
    "a global that is never set": createBundledCase(
      `
      @global MySQL_Cursor *cursor;
      cursor->execute("DELETE FROM d.badges WHERE id = 1");
   // ^ error: is never assigned`,
      { fixed: ["*cursor = new MySQL_Cursor(&conn);"] },
    ),
    "a local": createBundledCase(`
      MySQL_Cursor *cursor;
      cursor->execute("DELETE FROM d.badges WHERE id = 1");
   // ^ error`),
    "one that only the first login makes": createBundledCase(`
      MySQL_Cursor *cursor;
      void setup() { if (login()) cursor = new MySQL_Cursor(&conn); }
      void loop() {
        if (conn.connected() || login()) cursor->execute("DELETE FROM d.badges WHERE id = 1");
                                      // ^ warning: can still be
      }`),
  },
});
