import { testRule } from "../rule-cases";

testRule("password-printed", {
  valid: {
    "the Wi-Fi password": `
      const char *password = "wifi";
      Serial.println(password);`,
    "the length of a typed password": `
      String key = Serial.readString();
      Serial.println(key.length());
      conn.connect(server, 3306, user, (char *)key.c_str());`,
    "the user": `
      Serial.println(user);`,
  },
  invalid: {
    "a fork's display macro": `
      MYSQL_DISPLAY3("User", user, "PW", password);
   // ^ warning`,
    "a password that is typed in": `
      char key[40];
      Serial.readString().toCharArray(key, sizeof key);
      Serial.println(key);
   // ^ warning
      conn.connect(server, 3306, user, key);`,
    "a password that no file defines": `
      Serial.println(String("key ") + dbKey);
   // ^ warning
      conn.connect(server, 3306, user, dbKey);`,
    "the password": `
      Serial.println(password);
   // ^ warning`,
    "the password inside a String": `
      Serial.println(String("login ") + user + ":" + password);
   // ^ warning`,
  },
});
