import { testRule } from "../rule-cases";
import { createCursorLoopCase } from "./readers";

testRule("column-comparison", {
  valid: {
    "the end that strtod() gives": createCursorLoopCase(
      "temp",
      `char *end; float t = strtod(row->values[0], &end); if (end != row->values[0]) Serial.print(t);`,
    ),
    "the end that strtol() gives, from a null start": createCursorLoopCase(
      "pin",
      `char *end = NULL; strtol(row->values[0], &end, 10); if (row->values[0] == end) continue;`,
    ),
    "a pointer that a search returns": createCursorLoopCase(
      "owner",
      `char *at = strchr(row->values[0], ' '); if (at > row->values[0] || strstr(row->values[0], "Dr") == row->values[0]) delay(1);`,
    ),
    "strcmp and String": createCursorLoopCase(
      "state",
      'if (strcmp(row->values[0], "ON") == 0 || String(row->values[0]) == "OFF") delay(1);',
    ),
    "a first letter": createCursorLoopCase(
      "state",
      "if (row->values[0][0] == 'O' && *row->values[0] != 'x') delay(1);",
    ),
    "any letter case": createCursorLoopCase(
      "state",
      'String s = row->values[0]; s.toLowerCase(); if (s == "on" || !strcasecmp(row->values[0], "off")) delay(1);',
    ),
    "a test for a prefix": createCursorLoopCase(
      "owner",
      'if (strstr(row->values[0], "Bo") == row->values[0]) delay(1);',
    ),
    "the text NULL": createCursorLoopCase("credit", 'if (!strcmp(row->values[0], "NULL")) delay(1);'),
  },
  invalid: {
    "a literal": createCursorLoopCase(
      "state",
      `
      if (row->values[0] == "ON") delay(1);
       // ^ error: never true`,
      { schemaFiles: [], fixed: ['strcmp(row->values[0], "ON") == 0'] },
    ),
    "a copy": createCursorLoopCase(
      "tag",
      `
      char tag[9];
      strcpy(tag, row->values[0]);
      if ("K7" != tag) delay(1);
       // ^ error: always true`,
    ),
    "a number": createCursorLoopCase(
      "pin",
      `
      if (row->values[0] == 1) delay(1);
       // ^ error: atol`,
      { fixed: ["atol(row->values[0]) == 1"] },
    ),
    "no member of the ENUM": createCursorLoopCase(
      "state",
      `
      if (strcmp(row->values[0], "on") == 0) delay(1);
       // ^ warning: write "ON"`,
    ),
    "a word for a number": createCursorLoopCase(
      "pin",
      `
      String pin = row->values[0];
      if (pin == "HIGH") delay(1);
       // ^ warning: digits`,
    ),
  },
});
