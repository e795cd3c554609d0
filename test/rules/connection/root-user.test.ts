import { testRule } from "../rule-cases";

testRule("root-user", {
  valid: {
    "another account": `
      void loop() {
        conn.connect(server, 3306, "rooter", password);
      }`,
  },
  invalid: {
    root: `
      void loop() {
        conn.connect(server, 3306, "root", password);
                                // ^ warning
      }`,
  },
});
