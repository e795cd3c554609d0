/**
 * What a rehearsal knows about a warning of `check`.
 * - `simulated`: a scenario provokes the failure and a run-time check detects it, so the scenarios decide.
 * - `unobservable`: the failure can occur although every scenario passes.
 * - `no-failure`: it is advice, or concerns the user's server and not the sketch, its library or its board.
 */
export type RuleCoverage = "simulated" | "unobservable" | "no-failure";

/** By rule id. An error of any rule fails the sketch. */
export const RULE_COVERAGE: Readonly<Record<string, RuleCoverage>> = {
  "cursor-leak": "simulated",
  "failed-reading": "simulated",
  "growing-query": "simulated",
  "no-commit": "simulated",
  "no-database": "simulated",
  "no-reconnect": "simulated",
  "null-result": "simulated",
  "query-without-connection": "simulated",
  "sql-name": "simulated",
  "unidentified-server": "simulated",
  "wifi-not-joined": "simulated",

  "incomplete-analysis": "no-failure",
  "no-schema": "no-failure",
  "password-printed": "no-failure",
  "query-in-ram": "no-failure",
  "result-not-freed": "no-failure",
  "root-user": "no-failure",
  "select-star": "no-failure",

  // It takes a value, a length or a path that no scenario need reach.
  "buffer-overflow": "unobservable",
  "column-index": "unobservable",
  "column-size": "unobservable",
  "cursor-not-set": "unobservable",
  "dangling-text": "unobservable",
  "endless-rows": "unobservable",
  "low-memory": "unobservable",
  "sql-value": "unobservable",
  "unescaped-text": "unobservable",
  "use-after-free": "unobservable",

  // The sketch sends or reads a wrong value that the server accepts.
  "column-charset": "unobservable",
  "column-comparison": "unobservable",
  "column-null": "unobservable",
  "column-type": "unobservable",
  "empty-aggregate": "unobservable",
  "every-row": "unobservable",
  "format-mismatch": "unobservable",
  "lost-fraction": "unobservable",
  "lost-setting": "unobservable",
  "narrow-time": "unobservable",
  "number-overflow": "unobservable",
  "queue-table": "unobservable",
  "result-interrupted": "unobservable",
  "result-misread": "unobservable",
  "sql-syntax": "unobservable",
  "stale-query": "unobservable",
  "swapped-columns": "unobservable",
  "twelve-hour-time": "unobservable",
  "unpadded-hex": "unobservable",

  // It depends on a stock library, which MySQL Direct may replace in the simulation.
  "columns-not-read": "unobservable",
  "compile-error": "unobservable",
  "connection-leak": "unobservable",
  "library-problem": "unobservable",
  "multi-statement": "unobservable",
  "no-result": "unobservable",
  "row-too-large": "unobservable",
  "unread-rows": "unobservable",
  "wrong-call": "unobservable",

  // The simulation lacks the hardware, the service or that part of the core.
  "analog-pin-taken": "unobservable",
  "float-format": "unobservable",
  "nan-value": "unobservable",
  "progmem-mismatch": "unobservable",
  "query-in-callback": "unobservable",
  "shared-chip-select": "unobservable",
  "shared-client": "unobservable",
  "unended-message": "unobservable",
  "wifi-off-too-soon": "unobservable",
  "wrong-client": "unobservable",

  // The sandbox answers at any address and accepts any login.
  "loopback-server": "unobservable",
  "wrong-address": "unobservable",
  "wrong-login": "unobservable",
};
