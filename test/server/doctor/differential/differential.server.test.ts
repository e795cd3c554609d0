import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { DoctorCheck } from "../../../../extension/src/server/doctor/check";
import type { TestServer } from "../../../testbed/database-server";
import { SERVERS } from "../../sketches";
import { ADMIN, applySuggestion, runDoctor } from "../run-doctor";
import { applyFixture, createSchema, getAccountState, READER, sendAsBoard } from "./apply-fixture";
import { CAUSE_OF_ERRNO, type Cause, findCause, type Outcome, scoreDiagnosis } from "./score";
import { generateFixture, type ServerFixture } from "./server-fixtures";

// SEED=7 RUNS=1 replays the fixture that a failure names.
const SEED = Number(process.env.SEED ?? 1);
const [mariaDb, mySql] = SERVERS;
const SERVER_CONFIGS = [
  { ...mariaDb, fixtureCount: 60, foldsCase: false, args: [] },
  {
    ...mariaDb,
    name: "MariaDB that ignores case",
    fixtureCount: 20,
    foldsCase: true,
    args: ["--lower-case-table-names=1"],
  },
  { ...mySql, fixtureCount: 40, foldsCase: false, args: ["--caching-sha2-password-digest-rounds=5000"] },
];

for (const [index, { name, start, skip, fixtureCount, foldsCase, args }] of SERVER_CONFIGS.entries()) {
  describe.skipIf(skip)(`random accounts on ${name}`, () => {
    let db: TestServer;
    const cases: {
      outcome: Outcome;
      viewer: ServerFixture["viewer"];
      truth: Cause[];
      ok: boolean;
      description: string;
    }[] = [];
    const suggestions: { works: boolean; description: string }[] = [];

    beforeAll(async () => {
      db = await start({ args });
      await createSchema(db, foldsCase);
      const first = process.env.SEED ? SEED : SEED + index * 1000;
      for (let run = 0; run < Number(process.env.RUNS ?? fixtureCount); run++) await testFixture(first + run);
      const counts = {};
      for (const { viewer, outcome, ok, truth } of cases) {
        const key = `${viewer}: ${outcome}${outcome === "unknown" && ok && truth.length > 0 ? ", ok but refused" : ""}`;
        counts[key] = (counts[key] ?? 0) + 1;
      }
      console.info(
        name,
        `${cases.length} cases, ${suggestions.length} suggestions`,
        Object.entries(counts).sort().join("; "),
      );
    });
    afterAll(() => db?.stop());

    async function testFixture(seed: number): Promise<void> {
      const fixture = generateFixture(seed);
      const { board, viewer, database } = fixture;
      const account = await applyFixture(db, fixture);
      const admin = { admin: ADMIN, reader: READER }[viewer];
      const lan = { from: viewer === "owner" ? board : undefined };
      for (const sql of fixture.statements) {
        const truth = await askServer(fixture, sql, account);
        const diagnosis = await runDoctor({ port: db.port, boardIp: board, database, queries: [sql], admin, lan });
        await db.query("SET GLOBAL read_only = OFF");
        const outcome = scoreDiagnosis(diagnosis, truth);
        const notable = diagnosis.checks.filter(({ status, unknown }) => status === "fail" || unknown);
        const reported = notable.map(({ id, status, message }) => `${status} ${id}: ${message}`).join("\n");
        const description = `${outcome}, SEED=${seed}: ${sql}\nserver: ${truth}\n${reported}\n${JSON.stringify(fixture)}`;
        cases.push({ outcome, viewer, truth, ok: diagnosis.ok, description });

        const sure = notable.filter((check) => check.status === "fail" && !check.unknown);
        const failed = outcome === "agreed" ? sure.find((check) => findCause(check) === truth[0]) : undefined;
        const isFixable = !truth.some((cause) => ["account", "absent", "readOnly"].includes(cause));
        if (failed && isFixable) await testSuggestion(failed, fixture, sql, description);
        // Without a login, the other statements would show nothing new.
        else if (truth.length > 0 && !["absent", "denied", "readOnly"].includes(truth[0])) return;
      }
    }

    async function askServer(
      fixture: ServerFixture,
      sql: string,
      account?: ServerFixture["accounts"][number],
    ): Promise<Cause[]> {
      const toCause = (errno: number): Cause => {
        // The server has one error for several causes. The fixture has the state of the account that it selects.
        if (errno !== 1045 && errno !== 1698) return CAUSE_OF_ERRNO[errno] ?? expect.fail(`Error ${errno}: ${sql}`);
        return account?.user ? (getAccountState(account) as Cause) : "account";
      };
      const send = async (database?: string) => (await sendAsBoard(db, fixture.board, sql, database)).errno;
      // MariaDB may report a missing privilege before an expired password, so the login is tested alone first.
      const login = await sendAsBoard(db, fixture.board, "DO 1");
      if (login.errno) return [toCause(login.errno)];
      const errors = [await send(fixture.database)];
      // A missing database hides the statement's own error.
      if (fixture.database === "nosuch") errors.push(await send());
      if (fixture.settings.readOnly) {
        await db.query("SET GLOBAL read_only = ON");
        errors.unshift(await send(fixture.database));
      }
      const truth = errors.filter(Boolean).map(toCause);
      if (truth.length === 0) return truth;
      // The server reports only one error. The fixture implies these further causes.
      if (`${sql} ${fixture.database}`.includes("nosuch") || (!fixture.database && !sql.includes(".")))
        truth.push("absent");
      if (fixture.settings.readOnly) truth.push("readOnly");
      return truth;
    }

    async function testSuggestion(
      check: DoctorCheck,
      fixture: ServerFixture,
      sql: string,
      description: string,
    ): Promise<void> {
      const code = check.suggestions.find((suggestion) => /^(GRANT|ALTER)/m.test(suggestion.code ?? ""))?.code;
      // Without access to mysql.user, the suggestion cannot name the account's host.
      if (!code || code.includes("host is unknown")) return;
      await applySuggestion(db, code);
      const isOfLogin = !["database", "grants"].includes(check.id);
      const { errno } = await sendAsBoard(
        db,
        fixture.board,
        check.id === "grants" ? sql : "DO 1",
        isOfLogin ? undefined : fixture.database,
      );
      const works = errno === undefined || (!isOfLogin && CAUSE_OF_ERRNO[errno] === "absent");
      suggestions.push({ works, description: `${code}\nleft error ${errno}\n${description}` });
    }

    it("has no false pass, no false failure and no wrong cause", () => {
      const wrong = cases.filter(({ outcome }) => outcome !== "agreed" && outcome !== "unknown");
      expect(wrong.map(({ description }) => description).join("\n\n")).toBe("");
    });

    it("gives suggestions that work", () => {
      const idle = suggestions.filter(({ works }) => !works);
      expect(idle.map(({ description }) => description).join("\n\n")).toBe("");
      expect(suggestions.length).toBeGreaterThan(cases.length / 10);
    });

    it("gives mostly definite results when it has an admin login", () => {
      const seen = cases.filter(({ viewer }) => viewer === "admin");
      const agreed = seen.filter(({ outcome }) => outcome === "agreed");
      expect(agreed.length / seen.length).toBeGreaterThan(0.8);
      expect(agreed.filter(({ ok }) => ok).length / seen.length).toBeGreaterThan(0.1);
    });
  });
}
