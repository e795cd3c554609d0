import { withSavedSchema } from "../case-options";
import { testRule } from "../rule-cases";

testRule("lost-fraction", {
  valid: withSavedSchema({
    "divisions that come out even": `float v = analogRead(A0) * 10 / 2 + 100 / 4;
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + v + ")").c_str());`,
    "a quotient that is worked on": `float v = analogRead(A0) / 3; v = v / 10;
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + v + ")").c_str());`,
    "whole seconds from a variable": `unsigned long now = millis(); float v = now / 1000;
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + v + ")").c_str());`,
    "a float divisor": `
      float v = analogRead(A0) * 5 / 1023.0;
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + v + ")").c_str());`,
    "a float first": `
      float c = analogRead(A0); float v = c * 9 / 5 + 32;
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + v + ")").c_str());`,
    "a float that is not stored": `float mean = analogRead(A0) / 4; if (mean > 9) delay(1);`,
    "whole seconds": `
      float v = millis() / 1000;
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + v + ")").c_str());`,
    rounding: `
      float v = analogRead(A0) / 10 * 10;
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + v + ")").c_str());`,
    "a whole part, with the fraction added": `
      int n = analogRead(A0); float v = n / 10; v += n % 10 * 0.1;
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + v + ")").c_str());`,
    "a value whose type is not known": `
      float v = constrain(meter.read(), 0, 100) / 3;
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + v + ")").c_str());`,
    "a ratio without a remainder": `
      float v = 0.5 * (10 / 5);
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + v + ")").c_str());`,
    "no decimals": `
      float v = analogRead(A0) / 3;
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + String(v, 0) + ")").c_str());`,
  }),
  invalid: withSavedSchema({
    "a voltage": {
      fixed: ["/ 1023.0;"],
      code: `
      float v = analogRead(A0) * 5 / 1023;
             // ^ warning: always 0
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + v + ")").c_str());`,
    },
    "a mean": {
      fixed: ["total / (float)count"],
      code: `
      int count = 4; int total = analogRead(A0);
      float v = total / count;
             // ^ warning: (float)
      cursor.execute((String("INSERT INTO d.log (temp) VALUES (") + v + ")").c_str());`,
    },
    "a ratio": {
      fixed: ["(9 / 5.0)"],
      code: `
      float c = dht.readTemperature();
      float f = c * (9 / 5) + 32;
                  // ^ warning: 9 / 5 is 1`,
    },
    "a ratio that comes first": `
      float f = dht.readTemperature(true);
      float c = 5 / 9 * (f - 32);
             // ^ warning: 5 / 9 is 0`,
  }),
});
