import { beforeAll, beforeEach, describe, expect } from "vitest";
import type { TestServer } from "../testbed/database-server";
import type { LibraryDriver } from "./host/host";
import { PASSWORD, SERVERS, USER, useServer } from "./servers";

export const PROPERTY_OPTIONS = { seed: 4, numRuns: 150 };

export const INTEGER_RANGES: [string, bigint, bigint][] = [
  ["int8", -128n, 127n],
  ["uint8", 0n, 255n],
  ["int32", -(2n ** 31n), 2n ** 31n - 1n],
  ["uint32", 0n, 2n ** 32n - 1n],
  ["int64", -(2n ** 63n), 2n ** 63n - 1n],
  ["uint64", 0n, 2n ** 64n - 1n],
];

/** Runs the tests on each server. Each starts logged in to a small database, with nothing printed yet. */
export function describeOnEachServer(host: LibraryDriver, defineTests: (server: () => TestServer) => void): void {
  for (const { name, start, skip } of SERVERS) {
    describe.skipIf(skip)(name, () => {
      const server = useServer(start);

      beforeAll(() =>
        server().query(`USE garden;
        CREATE TABLE log (id BIGINT UNSIGNED AUTO_INCREMENT PRIMARY KEY, note TEXT, level FLOAT);
        CREATE TABLE beds (name VARCHAR(20), size INT);
        INSERT INTO beds VALUES ('north', 4), ('NULL', NULL), ('', 9);
        CREATE PROCEDURE two() BEGIN SELECT 1 AS a; SELECT 2 AS b, 3 AS c; END;
        CREATE PROCEDURE fails() BEGIN SELECT 1; SELECT * FROM missing; END`),
      );
      beforeEach(async () => {
        expect(await host.call("connect", server().port, USER, PASSWORD, "garden")).toBe(true);
        await host.call("serial");
      });

      defineTests(server);
    });
  }
}

export async function expectProtocolInSync(host: LibraryDriver): Promise<void> {
  expect(await host.select("SELECT 'in step'")).toEqual([["in step"]]);
}
