import { testRule } from "../rule-cases";

const READ = `
      @global DallasTemperature probes(&wire);
      float celsius = probes.getTempCByIndex(0);`;
const SEND = `
      String sql = "INSERT INTO d.t VALUES (" + String(celsius) + ")";
      MySQL_Cursor(&conn).execute(sql.c_str());`;

testRule("failed-reading", {
  valid: {
    "the library's constant": `${READ} if (celsius == DEVICE_DISCONNECTED_C) return; ${SEND}`,
    "a bound, kept in a flag": `${READ} bool ok = -100 < celsius; if (!ok) return; ${SEND}`,
    "a helper that tests each of several probes": `
      DallasTemperature inside, outside;
      String literal(DallasTemperature &probe) {
        float celsius = probe.getTempCByIndex(0);
        return celsius > -100 ? String(celsius) : String("NULL");
      }
      void loop() {
        String sql = "INSERT INTO d.t VALUES (" + literal(inside) + ", " + literal(outside) + ")";
        MySQL_Cursor(&conn).execute(sql.c_str());
      }`,
    "a fallback value": `${READ} if (celsius == -127.00) celsius = 0; ${SEND}`,
    "a question to the library": `${READ} if (!probes.isConnected(address)) return; ${SEND}`,
    "a NULLIF": `${READ} ${SEND.replace("VALUES (", "VALUES (NULLIF(").replace('")"', '", -127))"')}`,
    "a query that drops the row": `${READ}
      ${SEND.replace("VALUES (", "SELECT c FROM (SELECT ").replace('")"', '" AS c) r WHERE c > -50"')}`,
    "a reading that is only printed": `${READ} Serial.println(celsius);`,
  },
  invalid: {
    "a thermostat's threshold, and isnan": {
      code: `${READ}
      if (isnan(celsius)) return;
      digitalWrite(3, celsius > 25);
      String sql = "INSERT INTO d.t VALUES (" + String(celsius) + ")";
                                                    // ^ warning: gives -127
      MySQL_Cursor(&conn).execute(sql.c_str());`,
      fixed: ["if (celsius > -100) { MySQL_Cursor(&conn).execute(sql.c_str()); }"],
    },
    "an UPDATE whose condition is on something else": `${READ}
      String sql = "UPDATE d.t SET v = " + String(celsius) + " WHERE id = 1";
                                               // ^ warning
      MySQL_Cursor(&conn).execute(sql.c_str());`,
    "a value of query()": {
      library: "bundled",
      code: `
      @global BH1750 light;
      float lux = light.readLightLevel();
      conn.query(F("INSERT INTO d.t VALUES (?)"), lux);
                                               // ^ warning: only if it is >= 0`,
      fixed: ["if (lux >= 0) {"],
    },
    "a derived value, with no fix": {
      code: `${READ}
      float kelvin = celsius + 273.15;
      String sql = "INSERT INTO d.t VALUES (" + String(kelvin) + ")";
                                                    // ^ warning
      MySQL_Cursor(&conn).execute(sql.c_str());`,
      fixed: null,
    },
  },
});
