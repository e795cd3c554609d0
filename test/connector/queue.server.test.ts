import { beforeEach, describe, expect, test } from "vitest";
import { findFreePort } from "../testbed/database-server";
import { useHostDriver } from "./host/host";
import { getGlobalStatus, PASSWORD, SERVERS, USER, useServer } from "./servers";

const host = useHostDriver();

const INSERT = "INSERT INTO log (reading_id, measured_at, serial, note, level) VALUES (?, ?, ?, ?, ?)";
const createRange = (first: number, end: number) => Array.from({ length: end - first }, (_, index) => first + index);
/** The waiting, dropped and refused counts. */
const getQueueCounts = () => host.call<number[]>("queue.counts");

async function sendAfterPause(): Promise<boolean> {
  await host.call("advance_clock", 60_000);
  return host.call("queue.send");
}

test("tries again after 1, 2, 4 … and then every 60 seconds", async () => {
  await host.call("queue.begin", await findFreePort(), USER, PASSWORD, INSERT);
  await host.call("script");
  await host.call("set_timeout", 0);
  const tries: number[] = [];
  for (let second = 0; second < 190; second++) {
    await host.call("queue.add_many", second, second + 1, 1000);
    if (await host.call("serial")) tries.push(second);
  }
  expect(tries).toEqual([0, 1, 3, 7, 15, 31, 63, 123, 183]);
});

for (const { name, start, skip } of SERVERS) {
  describe.skipIf(skip)(name, () => {
    const server = useServer(start);
    const begin = (insert = INSERT) => host.call("queue.begin", server().port, USER, PASSWORD, insert);
    const readStoredSerials = async () =>
      (await server().query<{ serial: number }>("SELECT serial FROM garden.log ORDER BY id")).map(
        ({ serial }) => serial,
      );
    const getAgeMinutes = async () =>
      (
        await server().query<{ minutes: string }>(
          "SELECT ROUND((UNIX_TIMESTAMP() - UNIX_TIMESTAMP(measured_at)) / 60) AS minutes FROM garden.log ORDER BY id",
        )
      ).map(({ minutes }) => Number(minutes));
    const setAccountLock = (state: string) => server().query(`ALTER USER ${USER}@'%' ACCOUNT ${state}`);

    beforeEach(async () => {
      await server().query(`DROP TABLE IF EXISTS garden.log;
        CREATE TABLE garden.log (id INT AUTO_INCREMENT PRIMARY KEY, reading_id BIGINT NOT NULL UNIQUE,
          measured_at TIMESTAMP(3) NULL, serial INT CHECK (serial <> -1), note VARCHAR(6), level FLOAT)`);
      await begin();
    });

    test("10,000 readings arrive once and in order, through disconnects at any byte and restarts, with no heap", async () => {
      await host.call("disconnect_randomly", 14, 12_000);
      for (const first of [0, 4000, 8000]) {
        await host.call("queue.add_many", first, Math.min(first + 3950, 10_000), 20, "wait-when-full");
        if (first === 8000) break;
        while (!(await sendAfterPause()));
        await server().halt();
        await host.call("queue.add_many", first + 3950, first + 4000, 1000);
        expect(await getQueueCounts()).toEqual([50, 0, 0]);
        await server().restart();
      }
      while (!(await sendAfterPause()));
      expect(await readStoredSerials()).toEqual(createRange(0, 10_000));
      expect(await getQueueCounts()).toEqual([0, 0, 0]);
      expect(await host.call("disconnect_count")).toBeGreaterThan(60);
      expect(await host.call("allocations")).toBe(0);
      const wrong = "SELECT 1 FROM garden.log WHERE NOT (note <=> 'it''s' AND level <=> serial / 4)";
      expect(await server().query(wrong)).toEqual([]);
    });

    test.each(["InnoDB", "MyISAM"])(
      "a batch whose reply is lost is stored once, also after a reset: %s",
      async (engine) => {
        await server().query(`ALTER TABLE garden.log ENGINE = ${engine}`);
        await host.call("queue.add_many", 0, 5, 0);
        await host.call("drop_next_reply");
        expect(await host.call("queue.send")).toBe(false);
        expect(await readStoredSerials()).toEqual(createRange(0, 5));
        await host.call("queue.add_many", 5, 8, 0);
        await host.call("serial");
        expect(await sendAfterPause()).toBe(true);
        expect(await host.call("serial")).not.toContain("Error");

        await host.call("queue.add_many", 8, 10, 0);
        await host.call("drop_next_reply");
        await host.call("queue.send");
        await begin();
        await host.call("queue.add_many", 10, 20, 1000);
        expect([await readStoredSerials(), await getQueueCounts()]).toEqual([createRange(0, 20), [0, 0, 0]]);
      },
    );

    test("each row has the time at which it was measured, across the wrap of millis()", async () => {
      const HOUR = 3_600_000;
      await setAccountLock("LOCK");
      await host.call("advance_clock", (2 ** 32 - 2.5 * HOUR - (await host.call<number>("millis"))) >>> 0);
      await host.call("queue.add_many", 0, 5, HOUR);
      expect(await host.call("millis")).toBeLessThan(3 * HOUR);
      await setAccountLock("UNLOCK");
      expect(await host.call("queue.send")).toBe(true);
      expect(await getAgeMinutes()).toEqual([300, 240, 180, 120, 60]);
    });

    test.each([
      ["oldest", createRange(36, 100)],
      ["newest", createRange(0, 64)],
    ])("a full queue drops the %s, and counts them", async (policy, kept) => {
      if (policy === "newest") await host.call("queue.drop_newest");
      await setAccountLock("LOCK");
      await host.call("queue.add_many", 0, 100, 10);
      await setAccountLock("UNLOCK");
      await sendAfterPause();
      expect([await readStoredSerials(), await getQueueCounts()]).toEqual([kept, [0, 36, 0]]);
    });

    test("a refused row is reported, and the rest are stored", async () => {
      await server().query("ALTER TABLE garden.log ADD UNIQUE (serial)");
      await host.call("queue.add", 0, "first");
      for (const reading of [[1, ""], [2, "too long"], [-1, "check"], [1, "twice"], [2 ** 31, "range"], [3]]) {
        expect(await host.call("queue.add", ...reading)).toBe(true);
      }
      expect(await host.call("queue.add", 4, "nine long")).toBe(false);
      expect(await host.call("queue.send")).toBe(true);
      expect(await server().query("SELECT serial, note, level FROM garden.log WHERE serial > 0 ORDER BY id")).toEqual([
        { serial: 1, note: "", level: null },
        { serial: 3, note: null, level: null },
      ]);
      expect(await getQueueCounts()).toEqual([0, 0, 5]);
      const errors = String(await host.call("serial")).match(/(?<=Error: )\d+/g);
      expect(errors?.sort()).toEqual(["1062", "1264", "1406", "2903", name === "MySQL" ? "3819" : "4025"]);
    });

    test("send() tries during the backoff, and add() does not", async () => {
      await setAccountLock("LOCK");
      await host.call("queue.add", 0);
      for (let count = 0; count < 6; count++) expect(await host.call("queue.send")).toBe(false);
      await setAccountLock("UNLOCK");
      await host.call("queue.add_many", 1, 3, 1000);
      expect(await readStoredSerials()).toEqual([]);
      expect(await host.call("queue.send")).toBe(true);
      expect(await readStoredSerials()).toEqual(createRange(0, 3));
    });

    test("readings that wait for months keep their times", async () => {
      const DAY = 86_400_000;
      await setAccountLock("LOCK");
      for (const [serial, dayCount] of [1, 120, 45, 2].entries()) {
        await host.call("queue.add", serial);
        for (let left = dayCount; left > 0; left -= 45) {
          await host.call("advance_clock", Math.min(left, 45) * DAY);
          await host.call("queue.send");
        }
      }
      await setAccountLock("UNLOCK");
      await host.call("queue.send");
      expect(await getAgeMinutes()).toEqual([168, 167, 47, 2].map((days) => days * 1440));
    });

    test.each([
      ["east", 3600],
      ["west", -12_600],
    ])("times are exact when daylight saving time ends, %s of UTC", async (zoneName, offset) => {
      // The clocks went back half an hour ago.
      await server().query(`INSERT INTO mysql.time_zone VALUES (NULL, 'N'); SET @id = LAST_INSERT_ID();
        INSERT INTO mysql.time_zone_name VALUES ('${zoneName}', @id);
        INSERT INTO mysql.time_zone_transition_type VALUES (@id, 0, ${offset + 3600}, 1, 'S'), (@id, 1, ${offset}, 0, 'W');
        INSERT INTO mysql.time_zone_transition VALUES (@id, 1, 0), (@id, UNIX_TIMESTAMP() - 1800, 1);
        ALTER TABLE garden.log ADD stored_at DATETIME DEFAULT CURRENT_TIMESTAMP`);
      const sendBacklog = async () => {
        await server().query(`TRUNCATE garden.log; SET GLOBAL time_zone = '${zoneName}'`);
        await host.call("close");
        await setAccountLock("LOCK");
        await host.call("queue.add_many", 0, 5, 20 * 60_000);
        await setAccountLock("UNLOCK");
        expect(await host.call("queue.send")).toBe(true);
        await server().query("SET GLOBAL time_zone = SYSTEM");
      };
      await sendBacklog();
      expect(await getAgeMinutes()).toEqual([100, 80, 60, 40, 20]);
      const getLocalAges = async (column: string) =>
        (await host.select(`SELECT ROUND(TIMESTAMPDIFF(SECOND, ${column}, NOW()) / 60) FROM log ORDER BY id`)).map(
          Number,
        );
      expect(await getLocalAges("stored_at")).toEqual([0, 0, 0, 0, 0]);

      await server().query("ALTER TABLE garden.log MODIFY measured_at DATETIME(3)");
      await sendBacklog();
      expect(await getLocalAges("measured_at")).toEqual([40, 20, 0, -20, 20]);
    });

    test.each(["InnoDB", "MyISAM"])(
      "a value is never clamped, and the sketch keeps its sql_mode: %s",
      async (engine) => {
        await server().query(`ALTER TABLE garden.log ENGINE = ${engine}, MODIFY serial TINYINT`);
        await host.call("queue.add", 0);
        for (const [first, mode] of [
          [1, ""],
          [3, "STRICT_TRANS_TABLES"],
        ] as const) {
          await host.call("query", "SET sql_mode = ?", mode);
          for (const reading of [[first], [999], [50, "too long"], [first + 1]])
            await host.call("queue.add", ...reading);
          expect(await host.call("queue.send")).toBe(true);
          expect(await host.select("SELECT @@sql_mode, @@time_zone")).toEqual([[mode, "SYSTEM"]]);
        }
        expect([await readStoredSerials(), await getQueueCounts()]).toEqual([createRange(0, 5), [0, 0, 4]]);
      },
    );

    test("readings wait for an error of the storage engine, and when AUTO_INCREMENT is exhausted", async () => {
      await server().query(`CREATE TRIGGER garden.crashed BEFORE INSERT ON garden.log FOR EACH ROW
        SIGNAL SQLSTATE 'HY000' SET MYSQL_ERRNO = 145`);
      await host.call("queue.add_many", 0, 3, 0);
      expect([await host.call("queue.send"), await host.call("error_number")]).toEqual([false, 145]);
      await server().query(`DROP TRIGGER garden.crashed; ALTER TABLE garden.log MODIFY id TINYINT AUTO_INCREMENT;
        INSERT INTO garden.log (id, reading_id, serial) VALUES (127, 0, 99)`);
      expect([await host.call("queue.send"), await getQueueCounts()]).toEqual([false, [3, 0, 0]]);
      await server().query("ALTER TABLE garden.log MODIFY id INT AUTO_INCREMENT");
      await host.call("queue.send");
      expect([await readStoredSerials(), await getQueueCounts()]).toEqual([
        [99, 0, 1, 2],
        [0, 0, 0],
      ]);
    });

    test.each(["id", "a_key_with_a_very_long_name"])(
      "readings wait when MyISAM's AUTO_INCREMENT %s is exhausted, and an out-of-range value is refused",
      async (key) => {
        await server().query(`DROP TABLE garden.log;
          CREATE TABLE garden.log (${key} TINYINT AUTO_INCREMENT PRIMARY KEY, reading_id BIGINT UNIQUE,
            measured_at DATETIME, id_serial TINYINT, note TEXT, level FLOAT) ENGINE = MyISAM`);
        await begin(INSERT.replace("serial", "id_serial"));
        await host.call("queue.add", 999);
        expect([await host.call("error_number"), await getQueueCounts()]).toEqual([1264, [0, 0, 1]]);
        await server().query(`INSERT INTO garden.log (${key}, reading_id, id_serial) VALUES (126, 0, 99)`);
        await host.call("queue.add_many", 0, 3, 0);
        expect([await host.call("queue.send"), await getQueueCounts()]).toEqual([false, [3, 0, 1]]);
        expect(await host.call("error_number")).toBe(name === "MySQL" ? 1264 : 167);
        await server().query(`ALTER TABLE garden.log CHANGE ${key} id INT AUTO_INCREMENT`);
        expect(await host.call("queue.send")).toBe(true);
        await server().query("ALTER TABLE garden.log CHANGE id_serial serial INT");
        expect([await readStoredSerials(), await getQueueCounts()]).toEqual([
          [99, 0, 1, 2],
          [0, 0, 1],
        ]);
      },
    );

    test("a table without its key is refused until it has one, in every form of INSERT", async () => {
      await server().query(`CREATE TABLE garden.\`my log\` (hidden INT INVISIBLE, origin TEXT, \`the number\` BIGINT,
          at DATETIME, serial INT, note TEXT, level FLOAT, KEY (\`the number\`), UNIQUE (\`the number\`, at));
        CREATE USER inserter@'%'; GRANT INSERT (origin, \`the number\`, at, serial, note, level) ON garden.\`my log\` TO inserter@'%';
        CREATE USER table_inserter@'%'; GRANT INSERT ON garden.\`my log\` TO table_inserter@'%'`);
      for (const [user, insert] of [
        ["inserter", "INSERT INTO `garden`.`my log`(`the number`,AT,serial,note,level)VALUES(?,?,?,?,?)"],
        [
          "inserter",
          "/* a, (b) */ insert low_priority\n garden . `my log` (origin, -- it's\n `the number`, at, serial, note, level) value (CONCAT('a,', 1), ?, ?, ?, ?, ?)",
        ],
        [
          "inserter",
          "INSERT INTO `my log` SET origin = LEFT('a', 1), `the number` = ?, at = ?, serial = ?, note = ?, level = ?",
        ],
        [
          "inserter",
          "INSERT INTO `my log` (origin, `the number`, at, serial, note, level) SELECT UPPER('a'), ?, ?, ?, ?, ?",
        ],
        ["table_inserter", "INSERT INTO `my log` VALUES ('a', ?, ?, ?, ?, ?)"],
      ]) {
        await host.call("close");
        await host.call("queue.begin", server().port, user, "", insert);
        await host.call("queue.add_many", 0, 2, 0);
        expect([await host.call("error_number"), await getQueueCounts()], insert).toEqual([2907, [2, 0, 0]]);
        await server().query("ALTER TABLE garden.`my log` ADD UNIQUE own (`the number`)");
        expect([await host.call("queue.send"), await getQueueCounts()], insert).toEqual([true, [0, 0, 0]]);
        await server().query("ALTER TABLE garden.`my log` DROP KEY own");
      }
      expect(await server().query("SELECT COUNT(*) AS count FROM garden.`my log`")).toEqual([{ count: 10 }]);
    });

    test.each(["MODIFY reading_id INT", "MODIFY reading_id DOUBLE", "MODIFY measured_at INT", "DROP KEY reading_id"])(
      "readings wait after %s",
      async (change) => {
        await server().query(`ALTER TABLE garden.log ${change}`);
        await host.call("queue.add", 0);
        expect([await host.call("error_number"), await readStoredSerials(), await getQueueCounts()]).toEqual([
          2907,
          [],
          [1, 0, 0],
        ]);
      },
    );

    test("a view and a procedure take readings", async () => {
      await server().query(`CREATE VIEW garden.log_view AS SELECT * FROM garden.log;
        CREATE PROCEDURE garden.store(n BIGINT, t DATETIME, s INT, x TEXT, l FLOAT)
          INSERT INTO garden.log VALUES (NULL, n, t, s, x, l)`);
      for (const [serial, insert] of [INSERT.replace("log", "log_view"), "CALL store(?, ?, ?, ?, ?)"].entries()) {
        await begin(insert);
        await host.call("queue.add", serial);
      }
      expect(await readStoredSerials()).toEqual([0, 1]);
    });

    test("readings wait while the table is missing", async () => {
      await server().query("RENAME TABLE garden.log TO garden.away");
      await host.call("queue.add_many", 0, 5, 1000);
      expect(await host.call("serial")).toContain("Error: 1146");
      await server().query("RENAME TABLE garden.away TO garden.log");
      await sendAfterPause();
      expect([await readStoredSerials(), await getQueueCounts()]).toEqual([createRange(0, 5), [0, 0, 0]]);
    });

    test("a batch is one statement, needs only INSERT, and is committed where that is not the default", async () => {
      await server().query(`CREATE USER least@'%'; GRANT INSERT ON garden.* TO least@'%'; SET GLOBAL autocommit = 0`);
      await host.call("queue.begin", server().port, "least", "", INSERT);
      const before = await getGlobalStatus(server(), "Com_insert");
      await host.call("queue.add", 0);
      await host.call("queue.add_many", 1, 51, 0);
      await host.call("queue.send");
      await server().query("SET GLOBAL autocommit = 1");
      expect(await readStoredSerials()).toEqual(createRange(0, 51));
      expect((await getGlobalStatus(server(), "Com_insert")) - before).toBeLessThanOrEqual(3);
    });

    test.each([INSERT.replace("?, ", ""), INSERT.replace("?", "?, ?")])("%s sends nothing", async (insert) => {
      await begin(insert);
      await host.call("queue.add_many", 0, 3, 1000);
      expect([await readStoredSerials(), await getQueueCounts(), await host.call("error_number")]).toEqual([
        [],
        [3, 0, 0],
        2034,
      ]);
    });

    test("an INSERT that cannot be repeated as a batch is sent row by row", async () => {
      await begin(`${INSERT};`);
      await host.call("queue.add_many", 0, 9, 0);
      await host.call("queue.send");
      expect([await readStoredSerials(), await getQueueCounts()]).toEqual([createRange(0, 9), [0, 0, 0]]);
    });
  });
}
