import type { Rule } from "../rule";

export const rootUser: Rule = {
  id: "root-user",
  severity: "warning",
  category: "connection",
  description:
    "Servers usually refuse remote `root` logins, and the password can be read from the board. Fix: generates a least-privilege account.",
  check: ({ model }) =>
    model.connects.flatMap(({ user }) =>
      user.known && user.value === "root"
        ? [
            {
              span: user.span,
              message:
                "Servers usually refuse root from other machines, and anyone with the board can read the password and access every database. Use an account with only the privileges that this sketch needs.",
              fixes: [
                {
                  title: "Generate a least-privilege account",
                  edits: [],
                  safe: false,
                  action: "least-privilege-account",
                },
              ],
            },
          ]
        : [],
    ),
};
