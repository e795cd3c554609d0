import { expect, it } from "vitest";
import { analyzeSketch } from "../../testbed/sketches";
import { testRule } from "../rule-cases";

const READ = `
      @global DHT dht(2, DHT22);
      float celsius = dht.readTemperature(), humidity = dht.readHumidity();`;
const buildInsert = (value: string) => `
      String sql = "INSERT INTO d.t VALUES (" + String(${value}) + ")";
      MySQL_Cursor(&conn).execute(sql.c_str());`;

testRule("nan-value", {
  valid: {
    "a test of the reading before": `
      @global DHT dht(2, DHT22);
      float celsius = dht.readTemperature();
      if (isnan(dht.readTemperature())) return;
      String sql = "INSERT INTO d.t VALUES ('" + String(celsius) + "')";
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    isnan: `
      @global DHT dht(2, DHT22);
      float celsius = dht.readTemperature();
      if (isnan(celsius)) return;
      String sql = "INSERT INTO d.t VALUES ('" + String(celsius) + "')";
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "a range check": `
      @global DHT dht(2, DHT22);
      float celsius = dht.readTemperature();
      if (!(celsius > -30)) return;
      String sql = "INSERT INTO d.t VALUES ('" + String(celsius) + "')";
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "a test of the other reading of the same answer": `${READ} if (isnan(humidity)) return; ${buildInsert("celsius")}`,
    "a derived value, with the test after it": `${READ}
      float felt = dht.computeHeatIndex(celsius, humidity, false);
      bool ok = !isnan(celsius) && !isnan(humidity);
      if (!ok) return; ${buildInsert("felt")}`,
    "an integer of a tested reading": `${READ} if (isnan(celsius)) return; int whole = celsius; ${buildInsert("whole")}`,
    "an integer whose range is tested": `${READ} int whole = celsius; if (whole > 100) return; ${buildInsert("whole")}`,
    "a helper that writes NULL": `${READ}
      @global String number(float value) { if (isnan(value)) return "NULL"; return String(value); }
      ${buildInsert("number(celsius)")}`,
    "DHTesp's status": `
      @global DHTesp dht;
      float celsius = dht.getTemperature();
      if (dht.getStatus() != 0) return; ${buildInsert("celsius")}`,
    "a float for query(), which writes NULL": {
      library: "bundled",
      code: `${READ} conn.query(F("INSERT INTO d.t VALUES (?)"), celsius);`,
    },
    "a float for %d, which another rule reports": `${READ}
      char sql[60];
      sprintf(sql, "INSERT INTO d.t VALUES (%d)", celsius);
      MySQL_Cursor(&conn).execute(sql);`,
  },
  invalid: {
    "a String, dropping the quotes": {
      code: `
      @global DHT dht(2, DHT22);
      float celsius = dht.readTemperature();
      String sql = "INSERT INTO d.t VALUES ('" + String(celsius) + "')";
                                                     // ^ warning: readTemperature() gives NaN
      MySQL_Cursor(&conn).execute(sql.c_str());`,
      fixed: ['VALUES (" + (isnan(celsius) ? String("NULL") : String(celsius)) + ")"'],
    },
    dtostrf: {
      code: `
      @global DHT dht(2, DHT22);
      float celsius = dht.readTemperature();
      char text[10], query[60];
      dtostrf(celsius, 1, 1, text);
           // ^ warning
      sprintf(query, "INSERT INTO d.t VALUES (%s)", text);
      MySQL_Cursor(&conn).execute(query);`,
      fixed: ['if (isnan(celsius)) strcpy(text, "NULL");'],
    },
    "an integer, which isnan cannot test": {
      code: `
      @global DHT dht(2, DHT22);
      int celsius = dht.readTemperature();
      if (isnan(celsius)) return;
      String sql = "INSERT INTO d.t VALUES (" + String(celsius) + ")";
                                                    // ^ warning: becomes a wrong number
      MySQL_Cursor(&conn).execute(sql.c_str());`,
      fixed: null,
    },
    "a rounded value for query()": {
      library: "bundled",
      code: `${READ}
      conn.query(F("INSERT INTO d.t VALUES (?)"), round(celsius));
                                               // ^ warning: wrong number`,
    },
    "a test that only prints": `${READ}
      if (isnan(celsius)) { Serial.println("No answer"); }
      String sql = "INSERT INTO d.t VALUES (" + String(sqrt(celsius + 40)) + ")";
                                                    // ^ warning
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "a reading and its heat index, once": {
      code: `${READ}
      float felt = dht.computeHeatIndex(celsius, humidity, false);
      String sql = "INSERT INTO d.t VALUES (" + String(celsius) + ", " + felt + ")";
                                                    // ^ warning
      MySQL_Cursor(&conn).execute(sql.c_str());`,
      fixed: ["(isnan(celsius) ?", "(isnan(felt) ?"],
    },
    "a heat index beside a reading that is written as NULL": `${READ}
      float felt = dht.computeHeatIndex(celsius, humidity, false);
      char a[12], b[12], sql[80];
      dtostrf(celsius, 1, 1, a);
      if (isnan(celsius)) strcpy(a, "NULL");
      dtostrf(felt, 1, 1, b);
           // ^ warning
      sprintf(sql, "INSERT INTO d.t VALUES (%s, %s)", a, b);
      MySQL_Cursor(&conn).execute(sql);`,
    "a power meter": `
      @global PZEM004Tv30 meter(Serial, 16, 17);
      String sql = "INSERT INTO d.t VALUES (" + String(meter.voltage()) + ")";
                                                    // ^ warning: voltage() gives NaN
      MySQL_Cursor(&conn).execute(sql.c_str());`,
  },
});

const [NULL, SKIP] = ["Write NULL when it is NaN", "Skip the query when the reading failed"];

it.each([
  ["CREATE TABLE d.t (v FLOAT)", { [NULL]: true, [SKIP]: false }],
  ["CREATE TABLE d.t (v FLOAT NOT NULL)", { [SKIP]: false }],
  ["", { [NULL]: false, [SKIP]: false }],
])("calls NULL safe only for a column that is known to take it: %s", async (text, offered) => {
  const { diagnostics } = await analyzeSketch(READ + buildInsert("celsius"), {
    schemaFiles: [{ path: "schema.sql", text }],
  });
  const fixes = diagnostics.filter(({ rule }) => rule === "nan-value").flatMap(({ fixes }) => fixes);
  expect(Object.fromEntries(fixes.map(({ title, safe }) => [title, safe]))).toEqual(offered);
});
