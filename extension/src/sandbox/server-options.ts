export const STATEMENT_TIMEOUT_SECONDS = 20;

/** The options of both backends, so that they behave the same on every computer. */
export const SERVER_OPTIONS = [
  "character-set-server=utf8mb4",
  "collation-server=utf8mb4_general_ci",
  "default-time-zone=+00:00",
  "max-allowed-packet=16M",
  "local-infile=0",
  "skip-symbolic-links",
  // Simulated time differs from real time, and no other client would release a lock.
  "innodb-lock-wait-timeout=2",
  "lock-wait-timeout=2",
  `max-statement-time=${STATEMENT_TIMEOUT_SECONDS}`,
  // The data is temporary, so nothing is synced to disk. With `loose-`, a version that lacks an option still starts.
  "debug-no-sync",
  "skip-innodb-doublewrite",
  "innodb-flush-log-at-trx-commit=0",
  "loose-innodb-flush-method=nosync",
  "loose-innodb-file-per-table=0",
  "loose-innodb-stats-persistent=0",
  "key-buffer-size=1M",
  "aria-pagecache-buffer-size=8M",
];
