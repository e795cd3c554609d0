import type { Rule } from "../rule";

export const loopbackServer: Rule = {
  id: "loopback-server",
  severity: "error",
  category: "connection",
  description: "On the board, `127.x.x.x` and `localhost` mean the board itself. Use the server's network address.",
  check: ({ model }) =>
    model.connects.flatMap(({ host }) =>
      host.known && /^(127\.\d+\.\d+\.\d+|localhost\.?|::1)$/i.test(host.value.trim())
        ? [
            {
              span: host.span,
              message: `On the board, ${host.value} means the board itself, so it never reaches the server. Use the server computer's address on your network; Test Connection lists this computer's.`,
            },
          ]
        : [],
    ),
};
