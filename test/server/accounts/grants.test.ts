import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { hasPrivilege } from "../../../extension/src/server/accounts/account-privileges";
import { inferSourceAddress } from "../../../extension/src/server/accounts/board-address";
import { parseGrant } from "../../../extension/src/server/accounts/grants";
import { matchesPattern } from "../../../extension/src/server/accounts/like";
import { formatGrants } from "../../../extension/src/sql/account";
import { parseStatements } from "../../../extension/src/sql/statement";

const INSERT = { action: "INSERT", on: "table", database: "my_db", name: "t", columns: ["a"] } as const;

function parsePrivileges(lines: string[]) {
  const account = { user: "u", host: "%" };
  return {
    account,
    grants: lines.flatMap(parseGrant).map((grant) => ({ ...grant, holder: account, source: "account" as const })),
    settings: { flavor: "mysql", resolvesNames: false, variables: {}, foldsCase: false, hasPatterns: true } as const,
    inactiveRoles: [],
    isComplete: true,
  };
}

it.each([
  [["GRANT ALL PRIVILEGES ON *.* TO `u`@`%` WITH GRANT OPTION"], true],
  [["GRANT USAGE ON *.* TO `u`@`%`"], false],
  [["GRANT SELECT, INSERT ON `my\\_%`.* TO `u`@`%`"], true],
  [["GRANT INSERT ON `my`.* TO `u`@`%`"], false],
  [["GRANT SELECT (`b`), INSERT (`b`, `A`) ON `my_db`.`t` TO `u`@`%`"], true],
  [["GRANT SELECT (`a`), INSERT (`b`) ON `my_db`.`t` TO `u`@`%`"], false],
  [['GRANT INSERT ON "my_db"."t" TO "u"@"%"'], true],
  [["GRANT ALL PRIVILEGES ON PROCEDURE `my_db`.`t` TO `u`@`%`"], false],
  [["GRANT INSERT ON *.* TO `u`@`%`", "REVOKE INSERT ON `my_db`.* FROM `u`@`%`"], false],
  [["GRANT `writer`@`%` TO `u`@`%`", "GRANT PROXY ON ``@`` TO `u`@`%`"], false],
])("%j allows an INSERT: %s", (lines, expected) => {
  expect(hasPrivilege(parsePrivileges(lines), INSERT)).toBe(expected);
});

it("leaves it open when equally specific grants disagree", () => {
  const lines = ["GRANT INSERT ON `my%b`.* TO `u`@`%`", "GRANT SELECT ON `my%db`.* TO `u`@`%`"];
  expect(hasPrivilege(parsePrivileges(lines), INSERT)).toBeUndefined();
});

it("matches patterns as a regular expression would", () => {
  const text = (characters: string) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 6 });
  fc.assert(
    fc.property(text("ab%_"), text("ab"), (pattern, subject) => {
      const expression = new RegExp(`^${pattern.replaceAll("%", ".*").replaceAll("_", ".")}$`);
      expect(matchesPattern(pattern, subject)).toBe(expression.test(subject));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it("keeps any name inside its quotes in an account's SQL", () => {
  const name = fc.string({ unit: fc.constantFrom(..."'`\\\";-#\n a"), minLength: 1 });
  fc.assert(
    fc.property(name, name, fc.boolean(), (user, table, backslashEscapes) => {
      const sql = formatGrants({ user, host: "%" }, [{ ...INSERT, name: table }]).join("\n");
      expect(parseStatements(sql, backslashEscapes).map(({ tokens }) => tokens.length)).toEqual([10]);
    }),
    { seed: 1 },
  );
});

describe("where the server sees the board", () => {
  const interfaces = [{ address: "10.0.0.7", netmask: "255.255.0.0" }];
  const dhcp = { addressing: "dhcp" } as const;

  it.each([
    [
      { network: dhcp, serverIp: "10.0.5.1" },
      { kind: "dhcp", subnet: interfaces[0] },
    ],
    [
      { network: dhcp, serverIp: "127.0.0.1" },
      { kind: "dhcp", subnet: interfaces[0] },
    ],
    [
      { network: dhcp, serverIp: "192.0.2.10" },
      { kind: "dhcp", subnet: { address: "192.0.2.10" } },
    ],
    [
      { network: dhcp, serverIp: "10.0.5.1", boardIp: "10.0.0.9" },
      { kind: "given", address: "10.0.0.9" },
    ],
    [{ network: { addressing: "static" }, serverIp: "10.0.5.1" }, { kind: "unknown" }],
    [
      { network: dhcp, serverIp: "198.18.0.1", clientHost: "203.0.113.4" },
      { kind: "router", address: "203.0.113.4" },
    ],
    [{ network: dhcp, serverIp: "198.18.0.1" }, { kind: "unknown" }],
  ])("%j", (inputs, expected) => {
    expect(inferSourceAddress({ ...inputs, interfaces })).toMatchObject(expected);
  });
});
