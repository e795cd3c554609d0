// Loads the schema files and the plan's other tables into the sandbox's server.

import { ERRNO } from "../../protocol/errno";
import { decodeProtocolText } from "../../protocol/fields";
import { maskServerError, NO_SECRETS } from "../../sql/mask";
import { isSameName, type QualifiedName, quoteQualifiedName } from "../../sql/schema/schema";
import { quoteIdentifier } from "../../sql/tokens";
import type { ErrorResult, StatementResult } from "../contract";
import type { HostedServer } from "../host";
import type { SandboxPlan } from "../plan";
import { ServerSession } from "../wire/server-session";
import { listTriggeredTables, SYSTEM_DATABASES } from "./catalog";
import type { LoadStep, SchemaScript } from "./read-script";
import { withMariaDbCollations } from "./rewrite";
import { formatSqlModeSetting } from "./sql-mode";

/** A schema statement that failed. */
export interface LoadFailure {
  readonly message: string;
  /** The table, view or routine that is missing or incomplete because of it. */
  readonly name: string | undefined;
}

export async function loadSchema(
  server: HostedServer,
  plan: SandboxPlan,
  scripts: readonly SchemaScript[],
  loadedAt: Date,
): Promise<LoadFailure[]> {
  const failures: LoadFailure[] = [];
  // The order of the tables must not matter, and each load must produce the same rows.
  const settings = `foreign_key_checks = 0, timestamp = ${loadedAt.getTime() / 1000}, ${formatSqlModeSetting(plan.server)}`;
  for (const script of scripts) {
    await withSession(server, `NAMES ${script.charset}, ${settings}`, async (session) => {
      failures.push(...(await new ScriptLoader(session, script, plan.homeDatabase).load()));
    });
  }
  await withSession(server, settings, async (session) => {
    for (const database of plan.databases)
      await session.query(`CREATE DATABASE IF NOT EXISTS ${quoteIdentifier(database)}`);
    for (const table of plan.otherTables) {
      await session.query(`CREATE DATABASE IF NOT EXISTS ${quoteIdentifier(table.database)}`);
      await session.query(`USE ${quoteIdentifier(table.database)}`);
      const result = await session.query(
        `CREATE TABLE IF NOT EXISTS ${quoteQualifiedName(table)} ${withMariaDbCollations(table.definition)}`,
      );
      if (result.kind === "error" && !failures.some(({ name }) => name === table.name)) {
        failures.push({
          message: `Table ${table.name} could not be created: ${formatFailureReason(result, table.definition)}`,
          name: table.name,
        });
      }
    }
    const triggered = plan.triggeredTables.length > 0 ? await listTriggeredTables(session) : [];
    for (const name of plan.triggeredTables.filter((name) => !triggered.some((each) => isSameName(each, name)))) {
      failures.push({
        name,
        message: `Table ${name} has a trigger that the sandbox lacks. Add its CREATE TRIGGER to a .sql file beside the sketch.`,
      });
    }
  });
  return failures;
}

async function withSession(
  server: HostedServer,
  settings: string,
  work: (session: ServerSession) => Promise<void>,
): Promise<void> {
  const session = await ServerSession.open(server);
  try {
    await session.queryRows(`SET ${settings}`);
    await work(session);
    await session.query("COMMIT");
  } finally {
    await session.close();
  }
}

function formatFailureReason({ message }: ErrorResult, sql: string): string {
  // The text that a syntax error quotes may extend into a statement that contains a password.
  const brief = message.replace(/; check the manual.*? near '(\w*).*/s, (_, readUint32: string) =>
    readUint32 ? ` at ${readUint32}` : "",
  );
  return `${maskServerError(brief, sql, NO_SECRETS).replace(/\.$/, "")}.`;
}

class ScriptLoader {
  private database: string | undefined;

  constructor(
    private readonly session: ServerSession,
    private readonly script: SchemaScript,
    private readonly home: string,
  ) {}

  async load(): Promise<LoadFailure[]> {
    const failures = new Map<string, LoadFailure>();
    for (const step of this.script.steps) {
      const own = step.object === "DATABASE" ? step.name?.name : (step.name?.database ?? this.database);
      if (step.verb === "USE") this.database = own;
      if (SYSTEM_DATABASES.includes(own?.toLowerCase() ?? "")) continue;
      const result = await this.run(step);
      if (
        result.kind !== "error" ||
        step.verb === "SET" ||
        step.verb === "DROP" ||
        result.errno === ERRNO.databaseExists
      )
        continue;
      // Only the first failure of each table is reported; the others follow from it.
      const key = step.name ? JSON.stringify([own, step.name.name]) : String(step.line);
      if (failures.has(key)) continue;
      const message = `${this.script.file}, line ${step.line}, could not be loaded: ${formatFailureReason(result, decodeProtocolText(step.bytes))}`;
      failures.set(key, { message, name: step.name?.name });
    }
    return [...failures.values()];
  }

  /** Executes `step`. A missing database is created, and a later definition replaces an earlier one. */
  private async run(step: LoadStep): Promise<StatementResult> {
    const { session } = this;
    const result = await session.query(step.bytes);
    if (result.kind !== "error") return result;
    const { name } = step;
    if (result.errno === ERRNO.noDatabase && this.database === undefined) {
      this.database = this.home;
      await this.queryInternal(`CREATE DATABASE IF NOT EXISTS ${quoteIdentifier(this.home)}`);
      await this.queryInternal(`USE ${quoteIdentifier(this.home)}`);
      return this.run(step);
    }
    const database = step.object === "DATABASE" ? name?.name : name?.database;
    if (result.errno === ERRNO.unknownDatabase && database !== undefined) {
      const made = await this.queryInternal(`CREATE DATABASE ${quoteIdentifier(database)}`);
      return made.kind === "error" ? made : this.run(step);
    }
    if (step.verb !== "CREATE" || !name) return result;
    if (result.errno === ERRNO.tableExists && step.object === "TABLE") return this.replaceTable(name, step);
    if (result.errno !== ERRNO.tableExists && result.errno !== ERRNO.routineExists) return result;
    await this.queryInternal(`DROP ${step.object} ${quoteQualifiedName(name)}`);
    return session.query(step.bytes);
  }

  /** Replaces a table's definition. It keeps the triggers, and the values of the columns that both definitions have. */
  private async replaceTable(name: QualifiedName, step: LoadStep): Promise<StatementResult> {
    const table = quoteQualifiedName(name);
    const kept = quoteQualifiedName({ ...name, name: "sandbox kept rows" });
    const getRows = async (sql: string): Promise<string[][]> => {
      const result = await this.queryInternal(sql);
      return result.kind === "rows" ? result.rows.map((row) => row.map(String)) : [];
    };
    const readColumns = async (each: string): Promise<string[]> =>
      (await getRows(`SHOW COLUMNS FROM ${each}`)).map(([column = ""]) => quoteIdentifier(column));
    const triggers = await getRows(`SHOW TRIGGERS${name.database ? ` FROM ${quoteIdentifier(name.database)}` : ""}`);
    await this.queryInternal(`CREATE TABLE ${kept} AS SELECT * FROM ${table}`);
    await this.queryInternal(`DROP TABLE ${table}`);
    const result = await this.session.query(step.bytes);
    const before = await readColumns(kept);
    const shared = (await readColumns(table)).filter((column) => before.includes(column)).join();
    if (shared) await this.queryInternal(`INSERT IGNORE INTO ${table} (${shared}) SELECT ${shared} FROM ${kept}`);
    await this.queryInternal(`DROP TABLE ${kept}`);
    for (const [trigger = "", event, on, body, timing] of triggers) {
      if (on === name.name)
        await this.queryInternal(
          `CREATE TRIGGER ${quoteQualifiedName({ ...name, name: trigger })} ${timing} ${event} ON ${table} FOR EACH ROW ${body}`,
        );
    }
    return result;
  }

  private queryInternal(sql: string): Promise<StatementResult> {
    return this.session.query(Buffer.from(sql, this.script.charset === "latin1" ? "latin1" : "utf8"));
  }
}
