import { testRule } from "../rule-cases";
import { createCursorLoopCase } from "./readers";

testRule("empty-aggregate", {
  valid: {
    "a sum": createCursorLoopCase(
      "SUM(temp) FROM d.badges WHERE pin = 3",
      `float t = atof(row->values[0]); digitalWrite(5, t < 18);`,
    ),
    "the greatest id": createCursorLoopCase(
      "MAX(id) FROM d.badges WHERE pin = 3",
      `float t = atof(row->values[0]); digitalWrite(5, t < 18);`,
    ),
    "a total that the sketch adds to": createCursorLoopCase(
      "MAX(temp) FROM d.badges WHERE pin = 3",
      `float total = atof(row->values[0]); total += 2; digitalWrite(5, total < 18);`,
    ),
    "the latest time": createCursorLoopCase(
      "MAX(UNIX_TIMESTAMP(seen)) FROM d.badges WHERE pin = 3",
      `long t = atol(row->values[0]); digitalWrite(5, t < 1700000000);`,
    ),
    groups: createCursorLoopCase(
      "AVG(temp) FROM d.badges WHERE pin = 3 GROUP BY tag",
      `float t = atof(row->values[0]); digitalWrite(5, t < 18);`,
    ),
    HAVING: createCursorLoopCase(
      "AVG(temp) FROM d.badges WHERE pin = 3 HAVING COUNT(*) > 0",
      `float t = atof(row->values[0]); digitalWrite(5, t < 18);`,
    ),
    "a default": createCursorLoopCase(
      "IFNULL(AVG(temp), 20) FROM d.badges WHERE pin = 3",
      `float t = atof(row->values[0]); digitalWrite(5, t < 18);`,
    ),
    "a count beside it": createCursorLoopCase(
      "AVG(temp), COUNT(*) FROM d.badges WHERE pin = 3",
      `float t = atof(row->values[0]); digitalWrite(5, t < 18);`,
    ),
    "a test for NULL": createCursorLoopCase(
      "AVG(temp) FROM d.badges WHERE pin = 3",
      `if (!strcmp(row->values[0], "NULL")) continue; float t = atof(row->values[0]); digitalWrite(5, t < 18);`,
    ),
    "a test of the first letter": createCursorLoopCase(
      "AVG(temp) FROM d.badges WHERE pin = 3",
      `if (row->values[0][0] == 'N') continue; float t = atof(row->values[0]); digitalWrite(5, t < 18);`,
    ),
    "a plausible range": createCursorLoopCase(
      "AVG(temp) FROM d.badges WHERE pin = 3",
      `float t = atof(row->values[0]); if (t > 5 && t < 40) digitalWrite(5, t < 18);`,
    ),
    "a test for 0": createCursorLoopCase(
      "AVG(temp) FROM d.badges WHERE pin = 3",
      `float t = atof(row->values[0]); if (t != 0) digitalWrite(5, t < 18);`,
    ),
    printing: createCursorLoopCase(
      "AVG(temp) FROM d.badges WHERE pin = 3",
      `float t = atof(row->values[0]); Serial.print(t);`,
    ),
  },
  invalid: {
    "a mean that switches a heater": createCursorLoopCase(
      "AVG(temp) FROM d.badges WHERE pin = 3",
      `
      float t = atof(row->values[0]);
             // ^ warning: NULL when no row matches
      digitalWrite(5, t < 18);`,
    ),
    "a minimum with a threshold, without a schema": createCursorLoopCase(
      "MIN(feuchte) FROM d.beete WHERE beet = 3",
      `
      int wert = atoi(row->values[0]);
              // ^ warning: MIN(feuchte)
      digitalWrite(5, wert < 30);`,
    ),
    "a least value in a global": createCursorLoopCase(
      "MIN(temp) FROM d.badges WHERE pin = 3",
      `
      @global float coldest = 20;
      coldest = atof(row->values[0]);
             // ^ warning: MIN(temp)
      if (4 > coldest) digitalWrite(5, HIGH);`,
    ),
  },
});
