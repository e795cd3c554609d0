import { expect, test } from "vitest";
import { describeOnEachServer, expectProtocolInSync } from "./database-fixture";
import { useHostDriver } from "./host/host";
import { PASSWORD, USER } from "./servers";

const host = useHostDriver();

describeOnEachServer(host, (server) => {
  test("counts keep all their bits", async () => {
    await host.call("query", "INSERT INTO log (id) VALUES (40000)");
    expect(await host.call("get_last_insert_id")).toBe(40000);
    await host.call("query", "INSERT INTO log (id) VALUES (18446744073709551000)");
    expect(await host.call("insert_id")).toBe("18446744073709551000");
    expect(await host.call("get_last_insert_id")).toBe(-1);
    await host.call("query", "DELETE FROM log");
    expect(await host.call("rows_affected")).toBe("2");
    expect(await host.call("get_rows_affected")).toBe(2);
    await host.call("query", "SELECT 1");
    expect(await host.call("get_rows_affected")).toBe(-1);
  });

  test("the server's number and text are logged, and kept past close()", async () => {
    const line = "Error: 1146 = Table 'garden.missing' doesn't exist\n";
    expect(await host.call("query", "SELECT * FROM missing")).toBe(false);
    expect(await host.call("serial")).toBe(line);
    await host.call("close");
    await host.call("print_error");
    expect(await host.call("serial")).toBe(line);
    expect(await host.call("error_text", "short")).toBe("Table '");
  });

  test("a silent log prints nothing, and a successful query clears the error", async () => {
    await host.call("silence");
    await host.call("query", "wrong");
    expect(await host.call("error_number")).toBe(1064);
    expect(await host.call("serial")).toBe("");
    await expectProtocolInSync(host);
    expect(await host.call("error_text")).toBe("");
  });

  test("an error in the second of two statements is the query's", async () => {
    expect(await host.call("query", "DO 1; DELETE FROM missing")).toBe(false);
    expect(await host.call("error_number")).toBe(1146);
  });

  test("a timeout is a failure, and closes", async () => {
    await host.call("set_timeout", 50);
    expect(await host.call("execute", "DO SLEEP(60)")).toBe(false);
    expect(await host.call("error_number")).toBe(2901);
    expect(await host.call("connected")).toBe(false);
    expect(await host.call("query", "SELECT 1")).toBe(false);
    expect(await host.call("error_number")).toBe(2006);
  });

  test("connected() notices a killed connection, and an idle one that the server dropped", async () => {
    const [[id] = []] = await host.select("SELECT CONNECTION_ID()");
    expect(await host.call("ping")).toBe(true);
    await server().query(`KILL ${id}`);
    await expect.poll(() => host.call("connected"), { timeout: 30_000 }).toBe(false);
    expect(await host.call("ping")).toBe(false);

    await host.call("connect", server().port, USER, PASSWORD);
    await host.call("query", "SET wait_timeout = 1");
    await expect.poll(() => host.call("connected"), { timeout: 30_000 }).toBe(false);
    expect(await host.call("open_sockets")).toBe(0);
  });

  test("LOAD DATA LOCAL is refused", async () => {
    await server().query("SET GLOBAL local_infile = 1");
    expect(await host.call("query", "LOAD DATA LOCAL INFILE 'beds.csv' INTO TABLE beds")).toBe(false);
    expect(await host.call("error_text")).toMatch(/local/i);
  });

  test("text is utf8mb4 unless latin1 is chosen", async () => {
    expect(await host.select("SELECT CHAR_LENGTH('é🌱')")).toEqual([["2"]]);
    await host.call("latin1");
    await host.call("connect", server().port, USER, PASSWORD);
    expect(await host.select("SELECT HEX(CONVERT(? USING utf8mb4))", Buffer.of(0xe9))).toEqual([["C3A9"]]);
  });
});
