import { withSavedSchema } from "../case-options";
import { testRule } from "../rule-cases";

testRule("unpadded-hex", {
  valid: withSavedSchema({
    padding: `
      String text;
      for (byte i = 0; i < card.size; i++) { if (card.id[i] < 16) text += "0"; text += String(card.id[i], HEX); }
      cursor.execute((String("INSERT INTO d.log (room) VALUES ('") + text + "')").c_str());`,
    "a separator": `
      String text;
      for (byte i = 0; i < card.size; i++) { text += String(card.id[i], HEX); text += ':'; }
      cursor.execute((String("INSERT INTO d.log (room) VALUES ('") + text + "')").c_str());`,
    "an id that is only shown": `
      String text;
      for (byte i = 0; i < card.size; i++) text += String(card.id[i], HEX);
      Serial.print(text);`,
    "%02X": `
      char text[20]; sprintf(text, "%02X%02X", card.id[0], card.id[1]);
      cursor.execute((String("INSERT INTO d.log (room) VALUES ('") + text + "')").c_str());`,
  }),
  invalid: withSavedSchema({
    "a String": {
      fixed: ['< 0x10 ? "0" : "") + String('],
      code: `
      String text;
      for (byte i = 0; i < card.size; i++) text += String(card.id[i], HEX);
                                                // ^ warning: one digit
      text.toUpperCase();
      cursor.execute((String("INSERT INTO d.log (room) VALUES ('") + text + "')").c_str());`,
    },
    "%X": `
      char text[20];
      sprintf(text, "%X%X", card.id[0], card.id[1]);
                 // ^ warning: %02X
      cursor.execute((String("INSERT INTO d.log (room) VALUES ('") + text + "')").c_str());`,
  }),
});
