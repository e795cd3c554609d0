import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { findFreePort, type TestServer } from "../../testbed/database-server";
import { PASSWORD, SERVERS } from "../sketches";
import { getFirstCode, matchResult, runDoctor } from "./run-doctor";

const interfaces = [{ address: "192.0.2.10", netmask: "255.255.255.0" }];

for (const { name, start, skip, isMySql } of SERVERS) {
  describe.skipIf(skip)(`the route to ${name}`, () => {
    let db: TestServer;
    let xPort: number;
    beforeAll(async () => {
      xPort = await findFreePort();
      const x = ["--mysqlx=ON", `--mysqlx-port=${xPort}`, "--mysqlx-bind-address=127.0.0.1", "--mysqlx-socket="];
      db = await start({ args: isMySql ? x : [] });
      await db.query(`CREATE USER logger@'%' IDENTIFIED BY '${PASSWORD}'`);
    });
    afterAll(() => db?.stop());

    if (isMySql) {
      it("recognises the X Protocol's port", async () => {
        await expect
          .poll(async () => (await runDoctor({ port: xPort })).network)
          .toMatchObject(matchResult("fail", /X Protocol/));
      });
    }

    it("finds a board outside the server's subnet, and suggests an address inside", async () => {
      const sketchOptions = { port: db.port, lan: { interfaces } };
      const { network } = await runDoctor({ ...sketchOptions, board: "198.51.100.177" });
      expect(network).toMatchObject(matchResult("fail", /outside the server's subnet, 192.0.2.0\/24/));
      const board = getFirstCode(network).match(/\d+/g).join(".");
      expect((await runDoctor({ ...sketchOptions, board })).network.status).toBe("pass");
      expect((await runDoctor({ ...sketchOptions, board: "192.0.2.10" })).network).toMatchObject(
        matchResult("fail", /both have/),
      );
    });

    it("only warns of another subnet when this computer cannot see the server's", async () => {
      expect((await runDoctor({ port: db.port, board: "198.51.100.177" })).network).toMatchObject(
        matchResult("warn", /router/),
      );
    });

    it("warns of an overriding server that listens on loopback only, and fails the sketch's own server", async () => {
      const sketchOptions = { port: 3306, server: db.address };
      expect(await runDoctor(sketchOptions)).toMatchObject({ ok: true, network: matchResult("warn", /loopback only/) });
      expect((await runDoctor({ ...sketchOptions, lan: { interfaces } })).network.status).toBe("fail");
    });

    it("finds a local server that is bound to loopback", async () => {
      // 127.0.0.2 simulates this computer's network interface.
      const sketchOptions = { port: db.port, lan: { interfaces, routes: { "192.0.2.10": "127.0.0.2" } } };
      const { network } = await runDoctor(sketchOptions);
      expect(network).toMatchObject(matchResult("fail", /answers on loopback only/));
      expect(getFirstCode(network)).toBe("[mysqld]\nbind-address = 0.0.0.0");
      // The suggestion, narrowed so that the test opens no port to the real network.
      await db.restart(["--bind-address=127.0.0.1,127.0.0.2"]);
      expect((await runDoctor(sketchOptions)).ok).toBe(true);
    });
  });
}
