import { withSavedSchema } from "../case-options";
import { testRule } from "../rule-cases";

testRule("twelve-hour-time", {
  valid: withSavedSchema({
    "%H": `
      char text[30];
      strftime(text, sizeof text, "%F %H:%M", &now);
      cursor.execute((String("INSERT INTO d.log (taken) VALUES ('") + text + "')").c_str());`,
    "%I with %p": `
      char text[30];
      strftime(text, sizeof text, "%I:%M %p", &now);
      cursor.execute((String("INSERT INTO d.log (taken) VALUES ('") + text + "')").c_str());`,
    "a time that is only shown": `
      char text[30];
      strftime(text, sizeof text, "%I:%M", &now); Serial.print(text);`,
  }),
  invalid: withSavedSchema({
    "a stored time": {
      fixed: ["%F %H:%M:%S"],
      code: `
      char text[30];
      strftime(text, sizeof text, "%F %I:%M:%S", &now);
                                   // ^ warning: Write %H
      cursor.execute((String("INSERT INTO d.log (taken) VALUES ('") + text + "')").c_str());`,
    },
  }),
});
