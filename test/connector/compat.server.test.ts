import { expect, test } from "vitest";
import { describeOnEachServer, expectProtocolInSync } from "./database-fixture";
import { useHostDriver } from "./host/host";
import { PASSWORD, USER } from "./servers";

const host = useHostDriver();

describeOnEachServer(host, (server) => {
  test("a cursor gives names and rows, and frees them", async () => {
    expect(await host.call("execute", "SELECT name, size, 1 AS one, b.name AS again FROM beds b")).toBe(true);
    expect(await host.call("get_columns")).toEqual(["garden.b.name", "garden.b.size", "..one", "garden.b.again"]);
    expect(await host.call("get_next_row")).toEqual(["north", "4", "1", "north"]);
    expect(await host.call("get_next_row")).toEqual(["NULL", "NULL", "1", "NULL"]);
    expect([await host.call("cursor.is_null", 0), await host.call("cursor.is_null", 1)]).toEqual([false, true]);
    await host.call("cursor.close");
    expect(await host.call("live_blocks")).toBe(1);
    await host.call("cursor.delete");
    expect(await host.call("live_blocks")).toBe(0);
  });

  test("an INSERT is true for a cursor and false for a Connector, and allocates nothing", async () => {
    expect(await host.call("execute", "INSERT INTO log (id) VALUES (1)")).toBe(true);
    expect(await host.call("cmd_query", "INSERT INTO log (id) VALUES (2)")).toBe(false);
    expect(await host.call("error_number")).toBe(0);
    expect(await host.call("get_columns")).toBeNull();
    expect(await host.call("get_next_row")).toBeNull();
    expect(await host.call("allocations")).toBe(0);
  });

  test.each([250, 251, 65_535, 65_536])("a value of %i bytes, and the one after it", async (length) => {
    await host.call("execute", `SELECT REPEAT('a', ${length}), 'next'`);
    expect(await host.call("get_rows")).toEqual([["a".repeat(length), "next"]]);
  });

  test("NULL before a number", async () => {
    await host.call("execute", "SELECT NULL, 2024");
    expect(await host.call("get_rows")).toEqual([["NULL", "2024"]]);
  });

  test.each(["get_columns", "get_next_row"])("%s takes 32 columns and refuses 33", async (call) => {
    await host.call("execute", `SELECT ${Array(32).fill(1)}`);
    expect(await host.call(call)).toHaveLength(32);
    await host.call("execute", `SELECT ${Array(33).fill(1)}`);
    expect(await host.call(call)).toBeNull();
    expect(await host.call("error_number")).toBe(2902);
    await expectProtocolInSync(host);
  });

  test("show_results", async () => {
    await host.call("execute", "SELECT * FROM beds");
    await host.call("show_results");
    expect(await host.call("serial")).toBe("name,size\nnorth,4\nNULL,NULL\n,9\n3 rows in result.\n");
  });

  test("a Connector reads a procedure row by row", async () => {
    expect(await host.call("cmd_query", "CALL two()")).toBe(true);
    for (const [columns, row] of [
      [["..a"], ["1"]],
      [
        ["..b", "..c"],
        ["2", "3"],
      ],
    ]) {
      expect(await host.call("connector.get_columns")).toEqual(columns);
      expect(await host.call("connector.get_next_row")).toEqual(row);
      await host.call("free_row_buffer");
      expect(await host.call("connector.get_next_row")).toBeNull();
      await host.call("free_columns_buffer");
      expect(await host.call("live_blocks")).toBe(1);
    }
    expect(await host.call("clear_ok_packet")).toBe(true);
    await expectProtocolInSync(host);
  });

  test("a copy of a Connector outlives the original", async () => {
    await host.call("cmd_query", "SELECT 1");
    await host.call("connector.get_columns");
    await host.call("connector.copy");
    await expectProtocolInSync(host);
  });

  test("whichever allocation fails, it is an error, the protocol stays in sync and nothing leaks", async () => {
    const select = async () => {
      await host.call("execute", "SELECT name, size FROM beds");
      const result = [await host.call("get_columns"), await host.call("get_rows")];
      await host.call("cursor.delete");
      return result;
    };
    const whole = await select();
    const allocations = await host.call<number>("allocations");
    expect(allocations).toBeGreaterThan(8);
    for (let failing = 0; failing < allocations; failing++) {
      await host.call("fail_allocation", failing);
      expect(await select()).not.toEqual(whole);
      expect(await host.call("error_number")).toBe(2008);
      expect(await host.call("live_blocks")).toBe(0);
      await expectProtocolInSync(host);
    }
  });

  test("a String that cannot grow is an error", async () => {
    await host.call("query", "SELECT 'a longer text'");
    await host.call("next_row");
    await host.call("fail_allocation", 0);
    expect(await host.call("read", "String")).toEqual([false, ""]);
    expect(await host.call("error_number")).toBe(2008);
  });

  test("the interface of ESP32_MySQL gives a null pointer for NULL, and names the plugin", async () => {
    const login = [server().port, USER, PASSWORD, "SELECT 'a', NULL, '', 4 UNION ALL SELECT NULL, 'NULL', 'b', 5"];
    const answer = [server().flavor === "mysql" ? 1 : 0, "a", null, "", "4", null, "NULL", "b", "5"];
    expect(await host.call("fork.rows", ...login)).toEqual(answer);
  });
});
