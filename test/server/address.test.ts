import fc from "fast-check";
import { expect, it } from "vitest";
import { formatAddress, parseServer } from "../../extension/src/server/address";

it.each([
  ["db.example", { host: "db.example", port: 3306 }],
  ["  DB.example : 3307\t", { host: "db.example", port: 3307 }],
  ["\u00a0192.0.2.10:3307\n", { host: "192.0.2.10", port: 3307 }],
  ["[::1]:3307", { host: "::1", port: 3307 }],
  ["[::1]", { host: "::1", port: 3306 }],
  ["::1", { host: "::1", port: 3306 }],
  [" mysql://db.example/ ", { host: "db.example", port: 3306 }],
  ["jdbc:mariadb://[::1]:1/garden?ssl=false", { host: "::1", port: 1, database: "garden" }],
  ["MySQL://lo%20g:p@s:s/%@db:3307", { host: "db", port: 3307, user: "lo g", password: "p@s:s/%" }],
])("reads %j", (text, server) => {
  expect(parseServer(text)).toEqual({ server });
});

it.each([
  [" ", /empty/],
  ["db:", /port/],
  ["db:0", /port/],
  ["db:65536", /port/],
  ["db:0x50", /port/],
  ["192.168.1", /host/],
  ["192,168,1,5", /host/],
  ["my server", /host/],
  ["logger:hunter2@db", /host|port/],
  ["mysql://logger:hunter2@db:x", /port/],
  ["http://logger:hunter2@db", /not a MySQL address/],
])("refuses %j without quoting it", (text, problem) => {
  expect(parseServer(text)).toEqual({ problem: expect.stringMatching(problem) });
  expect(JSON.stringify(parseServer(text))).not.toContain("hunter2");
});

it("reads back what it formats", () => {
  const address = fc.record({
    host: fc.oneof(fc.ipV4(), fc.ipV6(), fc.domain()),
    port: fc.integer({ min: 1, max: 65535 }),
  });
  fc.assert(
    fc.property(address, fc.constantFrom("", " mysql://"), (server, prefix) => {
      expect(parseServer(`${prefix}${formatAddress(server)} `)).toEqual({ server });
    }),
    { seed: 1 },
  );
});
