import { testRule } from "../rule-cases";
import { createCursorLoopCase, createStreamedCase } from "./readers";

testRule("column-size", {
  valid: {
    "an array that fits": createCursorLoopCase("tag", "char tag[9]; strcpy(tag, row->values[0]);"),
    "bounded copies": createCursorLoopCase(
      "owner",
      'char a[9], b[9], c[9]; strlcpy(a, row->values[0], 9); snprintf(b, 9, "%s", row->values[0]); sprintf(c, "%.8s", row->values[0]);',
    ),
    "strncpy with its NUL": createCursorLoopCase("owner", "char a[9]; strncpy(a, row->values[0], sizeof a); a[8] = 0;"),
    "a checked length": createCursorLoopCase(
      "owner",
      "char a[9]; if (strlen(row->values[0]) < sizeof a) strcpy(a, row->values[0]);",
    ),
    "a copy of its own size": createCursorLoopCase(
      "owner",
      "char *a = (char *)malloc(strlen(row->values[0]) + 1); strcpy(a, row->values[0]); free(a);",
    ),
    "a number": createCursorLoopCase("pin", "char a[4]; strcpy(a, row->values[0]);"),
    "a text that the statement cuts": createCursorLoopCase("LEFT(owner, 8)", "char a[9]; strcpy(a, row->values[0]);"),
    "no schema": createCursorLoopCase("owner", "char a[9]; strcpy(a, row->values[0]);", { schemaFiles: [] }),
    "the beginning of a TEXT": createStreamedCase("remark", "char a[40]; conn.read(a);"),
  },
  invalid: {
    strcpy: createCursorLoopCase(
      "owner",
      `
      char owner[12];
      strcpy(owner, row->values[0]);
   // ^ warning: VARCHAR(60), so the text needs up to 61`,
      { fixed: ["owner[61]"] },
    ),
    "a date": createCursorLoopCase(
      "seen",
      `
      char when[12];
      const char *value = row->values[0];
      strcpy(when, value);
   // ^ warning: needs 20 bytes`,
    ),
    "a line of two columns": createCursorLoopCase(
      "tag, state",
      `
      char line[12];
      sprintf(line, "%s: %s", row->values[0], row->values[1]);
   // ^ warning: up to 14 bytes`,
    ),
    "a copy by way of a String": createCursorLoopCase(
      "owner",
      `
      String owner = row->values[0];
      char a[9];
      strcpy(a, owner.c_str());
   // ^ warning`,
    ),
    "a TEXT": createCursorLoopCase(
      "remark",
      `
      char a[40];
      strcpy(a, row->values[0]);
   // ^ warning: Truncate the text`,
      { fixed: ["strlcpy(a, row->values[0], sizeof(a))"] },
    ),
    "strncpy without its NUL": createCursorLoopCase(
      "owner",
      `
      char a[9];
      strncpy(a, row->values[0], sizeof a);
   // ^ warning: omits the NUL`,
      { fixed: ["strlcpy"] },
    ),
    read: createStreamedCase(
      "id, owner",
      `
      char a[9];
      conn.skip();
      conn.read(a);
   // ^ warning: 2903`,
      { fixed: ["a[61]"] },
    ),
  },
});
