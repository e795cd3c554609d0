import fc from "fast-check";

/** This computer is 127.0.0.1. */
const BOARDS = ["127.0.0.5", "127.0.0.15", "127.0.1.5"];
const HOSTS = [
  ...["%", "%", "%", "127.%", "127.0.0.%", "127.0.0.1", "127.0.0.5", "192.0.2.%", "127.0.0.5/255.255.255.0"],
  ...["127.0.0.0/255.255.255.0", "127.0.0.0/255.255.255.248", "127.0.0.0/255.0.0.0", "127.0.0.0/24", "127.0.0.0/8"],
];
const DATABASES = ["garden", "garden", "garden", "Garden", "gar_den"];
const PATTERNS = [...DATABASES, "gar\\_den", "GARDEN", "gar%", "g%", "%", "%den", "gar_en", "g_r%", "G%"];
const TABLES = ["t", "t", "T", "u"];
const ON_TABLES = ["SELECT", "SELECT", "INSERT", "INSERT", "UPDATE", "DELETE", "CREATE", "DROP", "ALTER"];
const ON_DATABASES = [...ON_TABLES, "EXECUTE", "LOCK TABLES", "CREATE TEMPORARY TABLES"];

/** `second` is a retained password on MySQL, and a second login method on MariaDB. */
const FAULTS = ["password", "locked", "expired", "aged", "agedByDefault", "tls", "certificate", "socket"] as const;
export type AccountState = (typeof FAULTS)[number] | "sound" | "young" | "second";

/** `#` is the database with its dot, or nothing; `$` is a table. What is called `nosuch` does not exist. */
const STATEMENTS = [
  "INSERT INTO #$ (a) VALUES (1)",
  "INSERT INTO #$ (a, b) VALUES (1, 2)",
  "insert into #$ values (1, 2)",
  "INSERT INTO #$ SET B = 1",
  "INSERT INTO #$ (a) VALUES (1) ON DUPLICATE KEY UPDATE b = 2",
  "INSERT INTO #$ (a) SELECT b FROM #u LIMIT 1",
  "REPLACE INTO #$ (a) VALUES (1)",
  "SELECT * FROM #$",
  "SELECT a FROM #$",
  "SELECT COUNT(*) FROM #$",
  "SELECT a AS b FROM #$",
  "SELECT MAX(A) FROM #$ WHERE b > 0",
  "SELECT x.a FROM #t x JOIN #u y ON x.a = y.b",
  "SELECT a FROM #$ WHERE a IN (SELECT b FROM #u)",
  "SELECT a FROM #$ FOR UPDATE",
  "SELECT a FROM #seen",
  "SELECT nosuch FROM #$",
  "UPDATE #$ SET b = 1",
  "UPDATE #$ SET b = 1 WHERE a = 1",
  "UPDATE #$ SET b = b + 1 WHERE TRUE",
  "UPDATE #$ SET a = 2 WHERE 1 = 1",
  "UPDATE #t x JOIN #u y ON x.a = y.a SET x.b = 1",
  "DELETE FROM #$",
  "DELETE FROM #$ ORDER BY b LIMIT 1",
  "INSERT INTO #$ (a) VALUES (1) ON DUPLICATE KEY UPDATE b = b + 1",
  "UPDATE #t SET b = (SELECT MAX(a) FROM #u)",
  "SHOW COLUMNS FROM #$",
  "SHOW TABLES",
  "DELETE FROM #$ WHERE a = 1",
  "CALL #p()",
  "CALL #P()",
  "CALL #nosuch()",
  // MySQL mixes up the functions of garden and Garden, so none of those is called by its full name.
  "SELECT gar_den.f()",
  "SELECT f()",
  "TRUNCATE TABLE #$",
  "ALTER TABLE #$ COMMENT 'x'",
  "CREATE TABLE IF NOT EXISTS #t (a INT, b INT)",
  "CREATE TEMPORARY TABLE #scratch (a INT)",
  "DROP TABLE IF EXISTS #gone",
  "LOCK TABLES #$ WRITE",
  "LOCK TABLE #t READ, #u READ",
  "SET GLOBAL time_zone = 'SYSTEM'",
  "SET time_zone = '+01:00'",
  "SET sql_log_bin = 0",
  "DESCRIBE #$",
  "FLUSH LOGS",
  "USE garden",
  "SELECT NOW()",
];

const pick = fc.constantFrom;
const oneIn = (n: number) => fc.nat(n - 1).map((value) => value === 0);
const mostly = <T>(usual: fc.Arbitrary<T>, weight: number, rare: fc.Arbitrary<T>) =>
  fc.oneof({ arbitrary: usual, weight }, rare);
const some = (items: string[]) => fc.uniqueArray(pick(...items), { minLength: 1, maxLength: 5 }).map(String);

/** The board's address with up to two substrings replaced by wildcards. */
function generateHostPattern(board: string) {
  const hole = fc.tuple(fc.nat(board.length - 1), fc.nat(6));
  return fc
    .array(hole, { maxLength: 2 })
    .map((holes) =>
      holes.reduce(
        (text, [at, span]) => text.slice(0, at) + (span < 2 ? "_" : "%") + text.slice(at + (span || 1)),
        board,
      ),
    );
}

const database = pick(...DATABASES);
const table = fc.tuple(database, pick(...TABLES, "seen")).map((path) => path.join("."));
const rights = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.tuple(
      mostly(some(ON_DATABASES), 3, pick("ALL")),
      pick(...PATTERNS).map((name) => `\`${name}\`.*`),
    ),
  },
  { weight: 4, arbitrary: fc.tuple(some(ON_TABLES), table) },
  {
    weight: 3,
    arbitrary: fc.tuple(some(["SELECT (a)", "SELECT (b)", "INSERT (a)", "INSERT (b)", "UPDATE (b)"]), table),
  },
  fc.tuple(pick("EXECUTE"), pick("PROCEDURE garden.p", "FUNCTION garden.f", "FUNCTION gar_den.f")),
  fc.tuple(mostly(some(ON_DATABASES), 2, pick("PROCESS", "SUPER", "RELOAD")), pick("*.*")),
);

const statement = fc
  .tuple(
    pick(...STATEMENTS),
    mostly(database, 20, pick("nosuch")),
    mostly(pick(...TABLES), 12, pick("nosuch")),
    oneIn(4),
  )
  .map(([text, name, target, isBare]) => text.replaceAll("#", isBare ? "" : `${name}.`).replace("$", target));

const fixture = pick(...BOARDS).chain((board) =>
  fc.record({
    board: fc.constant(board),
    accounts: fc.uniqueArray(
      fc.record({
        user: mostly(pick("logger"), 5, pick("", "", "Logger")),
        host: fc.oneof(pick(...HOSTS), generateHostPattern(board)),
        state: mostly(
          pick<AccountState>("sound", "sound", "sound", "young", "second"),
          2,
          pick<AccountState>(...FAULTS),
        ),
        role: pick("none", "none", "none", "idle", "default", "default"),
      }),
      { minLength: 1, maxLength: 4, selector: ({ user, host }) => `${user}@${host}` },
    ),
    /** A number stands for an account. `inner` is granted to `outer`; `everyone` is PUBLIC or a mandatory role. */
    grants: fc.array(fc.tuple(mostly<number | string>(fc.nat(11), 3, pick("outer", "inner", "everyone")), rights), {
      minLength: 4,
      maxLength: 14,
      size: "max",
    }),
    settings: fc.record({ readOnly: oneIn(8), everyone: oneIn(5), allRoles: oneIn(6), partialRevokes: oneIn(6) }),
    /**
     * Who runs the doctor. `owner` has no admin login and is at the board's address; `blind` has none and is elsewhere.
     */
    viewer: pick("admin", "admin", "admin", "admin", "admin", "reader", "owner", "owner", "blind"),
    database: mostly(pick(undefined, "garden"), 5, pick(...DATABASES, "nosuch")),
    statements: fc.array(statement, { minLength: 4, maxLength: 4 }),
  }),
);

export function generateFixture(seed: number) {
  return fc.sample(fixture, { seed, numRuns: 1, unbiased: true })[0];
}

export type ServerFixture = ReturnType<typeof generateFixture>;
