import { PREAMBLES } from "../testbed/sketches";

/** One station of a plant: its settings, sensor, display, INSERT and SELECT. Fifty lines. */
function createStationCode(n: number) {
  return `
// Station ${n}
#define PIN_${n} ${n % 6}
const char INSERT_${n}[] PROGMEM = "INSERT INTO plant.station_${n} (level, state) VALUES (%s, '%s')";
float level${n} = 0;
int limit${n} = ${100 + n};
unsigned long lastSave${n} = 0;

float readLevel${n}() {
  long sum = 0;
  for (int i = 0; i < 4; i++) {
    sum += analogRead(PIN_${n});
  }
  return sum / 4 * ${(0.1 + n / 1000).toFixed(3)};
}

void show${n}() {
  Serial.print(F("Station ${n}: "));
  Serial.println(level${n});
  digitalWrite(13, level${n} > limit${n} ? HIGH : LOW);
}

void save${n}() {
  char text[12];
  char query[96];
  dtostrf(level${n}, 1, 2, text);
  sprintf_P(query, INSERT_${n}, text, level${n} > limit${n} ? "high" : "ok");
  MySQL_Cursor *cursor = new MySQL_Cursor(&conn);
  cursor->execute(query);
  delete cursor;
}

void loadLimit${n}() {
  String sql = String(F("SELECT top FROM plant.limits WHERE id = ")) + ${n};
  MySQL_Cursor cursor(&conn);
  if (!cursor.execute(sql.c_str())) return;
  cursor.get_columns();
  while (row_values *row = cursor.get_next_row()) limit${n} = atoi(row->values[0]);
}

void serve${n}() {
  level${n} = readLevel${n}();
  show${n}();
  if (millis() - lastSave${n} < 60000 || !conn.connected()) return;
  lastSave${n} = millis();
  save${n}();
  loadLimit${n}();
}
`;
}

/** A sketch of about this many lines, all of which run, with a query in every 25. */
export function createLargeSketch(lines: number) {
  const stations = Array.from({ length: lines / 50 }, (_, n) => n);
  return `${PREAMBLES["1.2"]}${stations.map(createStationCode).join("")}
void setup() {
  Serial.begin(115200);
}

void loop() {
  if (!conn.connected()) login();
${stations.map((n) => `  serve${n}();`).join("\n")}
}
`;
}
