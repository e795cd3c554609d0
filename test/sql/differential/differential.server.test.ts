import { describe, expect, it } from "vitest";
import { findReservingFlavor, isReservedEverywhere } from "../../../extension/src/sql/reserved-words";
import { parseSchema } from "../../../extension/src/sql/schema/parse-schema";
import { startMariaDb } from "../../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../../testbed/mysql";
import { compareWithServer } from "./compare-with-server";

/** Set SQL_SEED to test a fresh batch. */
const FIRST_SEED = Number(process.env.SQL_SEED ?? 100);

describe.each([
  ["MariaDB", startMariaDb, false],
  ["MySQL", startMySql, shouldSkipMySql()],
])("%s", (_, start, skipped) => {
  it.skipIf(skipped)("and the checks agree on 2,500 statements, and on every keyword", async ({ onTestFinished }) => {
    const db = await start();
    onTestFinished(() => db.stop());
    const seeds = Array.from({ length: 10 }, (_, index) => FIRST_SEED + index);
    const { rejected, misses, falseErrors } = await compareWithServer(db, seeds, 250);
    console.log(
      `${db.flavor}: ${rejected - misses.length} of ${rejected} refusals flagged, ${falseErrors.length} false errors`,
    );
    expect(falseErrors).toEqual([]);
    expect(rejected).toBeGreaterThan(800);
    expect(misses.length / rejected, misses.join("\n")).toBeLessThan(0.05);

    const [{ version }] = await db.query("SELECT @@version AS version");
    const { server } = parseSchema([`-- Server version: ${version}`]);
    const wrong = [];
    for (const { word } of await db.query(
      "SELECT word AS word FROM information_schema.KEYWORDS WHERE word REGEXP '^[A-Z_0-9]+$'",
    )) {
      const errno = await db.query(`INSERT INTO shop.none (${word}) VALUES (1)`).catch((error) => error.errno);
      if ((errno === 1064) !== (isReservedEverywhere(word) || findReservingFlavor(word, server) !== undefined))
        wrong.push(word);
    }
    expect(wrong).toEqual([]);
  });
});
