import { testRule } from "../rule-cases";
import { createCursorLoopCase, createStreamedCase } from "./readers";

testRule("swapped-columns", {
  valid: {
    "the id of SELECT *": createStreamedCase("*", `long ownerId; conn.read(ownerId);`),
    "the order of the SELECT": createStreamedCase("pin, credit", `int pin, credit; conn.read(pin); conn.read(credit);`),
    "indexes in another order": createCursorLoopCase(
      "pin, credit",
      `int credit = atoi(row->values[1]); int pin = atoi(row->values[0]);`,
    ),
    "one name that is off": createCursorLoopCase(
      "pin, credit",
      `int credit = atoi(row->values[0]); int rest = atoi(row->values[1]);`,
    ),
    "names that fit both columns": `
      MySQL_Cursor cursor(&conn);
      int state = digitalRead(2), lastState = digitalRead(3);
      cursor.execute((String("INSERT INTO d.log (old_state, state) VALUES (") + state + ", " + lastState + ")").c_str());`,
    "an answer": `
      MySQL_Cursor cursor(&conn);
      int sender = analogRead(A0), recipient = analogRead(A1);
      cursor.execute((String("INSERT INTO d.log (sender, recipient) VALUES (") + recipient + ", " + sender + ")").c_str());`,
    "misnamed variables with the right readings": `
      MySQL_Cursor cursor(&conn);
      float humidity = dht.readTemperature(), temp = dht.readHumidity();
      cursor.execute((String("INSERT INTO d.log (temp, humidity) VALUES (") + humidity + ", " + temp + ")").c_str());`,
  },
  invalid: {
    "the id of SELECT * is forgotten": createStreamedCase(
      "*",
      `
      long credit;
      conn.read(credit);
   // ^ warning: credit gets the column id`,
    ),
    "read()": createStreamedCase(
      "pin, credit",
      `
      int userCredit, userPin;
      conn.read(userCredit);
   // ^ warning: userCredit gets the column pin
      conn.read(userPin);`,
    ),
    values: createCursorLoopCase(
      "owner, credit",
      `
      char owner[61];
      long credit = atol(row->values[0]);
                      // ^ warning: credit gets the column owner
      strcpy(owner, row->values[1]);`,
    ),
    "an INSERT": `
      MySQL_Cursor cursor(&conn);
      int temp = analogRead(A0), hum = analogRead(A1);
      cursor.execute((String("INSERT INTO d.log (temperature, humidity) VALUES (") + hum + ", " + temp + ")").c_str());
                                                                                  // ^ warning: temperature gets hum`,
    readings: `
      MySQL_Cursor cursor(&conn);
      float a = dht.readHumidity(), b = dht.readTemperature();
      cursor.execute((String("INSERT INTO d.log (temp_c, humidity) VALUES (") + a + ", " + b + ")").c_str());
                                                                             // ^ warning: temp_c gets readHumidity()`,
    "an UPDATE with parameters": {
      library: "bundled",
      code: `
      int lat = analogRead(A0), lon = analogRead(A1);
      conn.query("UPDATE d.fix SET latitude = ?, longitude = ? WHERE id = 1", lon, lat);
                                                                           // ^ warning: latitude gets lon`,
    },
  },
});
