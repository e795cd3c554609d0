import { testRule } from "../rule-cases";
import { createStockCase } from "./readers";

testRule("endless-rows", {
  valid: {
    "a fetch at the end": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      row_values *row = cursor.get_next_row();
      while (row != NULL) { Serial.print(row->values[0]); row = cursor.get_next_row(); }`),
    "a continue in a for": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      for (row_values *row = cursor.get_next_row(); row; row = cursor.get_next_row()) if (!atoi(row->values[0])) continue;`),
    "a helper that fetches": createStockCase(`
      @global void next(row_values *&row) { row = cursor.get_next_row(); }
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      row_values *row = cursor.get_next_row();
      while (row) next(row);`),
    "a helper that restarts the board": createStockCase(`
      @global void neustart() { asm volatile("jmp 0"); }
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      row_values *row = cursor.get_next_row();
      while (row) { if (millis() > 9000) neustart(); }`),
    "a break": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      while (true) { if (!cursor.get_next_row()) break; }`),
  },
  invalid: {
    "no fetch": createStockCase(
      `
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      row_values *row = cursor.get_next_row();
      while (row != NULL) {
          // ^ error: never ends
        Serial.print(row->values[0]);
      }`,
      { fixed: ["values[0]); row = cursor.get_next_row(); }"] },
    ),
    "a fetch that is not kept": createStockCase(
      `
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      row_values *row = cursor.get_next_row();
      while (row) {
          // ^ error
        cursor.get_next_row();
      }`,
      { fixed: ["{ row = cursor.get_next_row(); }"] },
    ),
    "a continue before the fetch": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      row_values *row = cursor.get_next_row();
      while (row) {
        if (atoi(row->values[0]) == 0) continue;
                                    // ^ error: same row
        row = cursor.get_next_row();
      }`),
    "a loop that feeds the watchdog": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      row_values *row = cursor.get_next_row();
      while (row) { wdt_reset(); }
          // ^ error: never ends`),
    "a helper that is only named like a restart": createStockCase(`
      @global void resetDisplay() { Serial.println(); }
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      row_values *row = cursor.get_next_row();
      while (row) { resetDisplay(); }
          // ^ error: never ends`),
    "no way out": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      while (true) {
        row_values *row = cursor.get_next_row();
                       // ^ error: forever
        if (row) Serial.print(row->values[0]);
      }`),
  },
});
