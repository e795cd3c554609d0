import { findColumn, isSameName, type QualifiedName, quoteQualifiedName, type Table } from "../../sql/schema/schema";
import { quoteIdentifier } from "../../sql/tokens";
import type { SketchModel } from "../model";
import { getSentSql, type SentSql } from "./sent";

/** The table that a queue inserts into. */
export interface QueueTarget {
  readonly sent: SentSql;
  readonly table: QualifiedName;
  /** The indexes, in the VALUES row, of the reading's number and of its time. */
  readonly valueIndexes: readonly number[];
  /** Undefined when the statement has no column list. */
  readonly columns: readonly string[] | undefined;
}

export interface QueueTableProblem {
  readonly cause: string;
  /** A statement that fixes the problem, if one certainly does. */
  readonly sql?: string;
}

/** "2024-01-15 12:30:00.000000" */
const TIME_CHARS = 26;
const CONSEQUENCE = "so the queue refuses the table with error 2907 and stores nothing";

export function findQueueTargets(model: SketchModel): QueueTarget[] {
  return getSentSql(model).flatMap((sent) => {
    const [statement] = sent.statements;
    const [used] = statement?.tables ?? [];
    if (!model.facts.queueSends.has(sent.send.call) || statement?.body.kind !== "insert" || !used) return [];
    const values = statement.body.rows[0]?.values ?? [];
    // Only a value that is the ? alone counts, with the quotes that renderSql adds.
    const valueIndexes = sent.placeholders
      .slice(0, 2)
      .map((hole) => values.findIndex(({ start, end }) => start <= hole.start && hole.end <= end && end - start <= 3));
    const columns = statement.body.columns?.map(({ name }) => name.text);
    return [{ sent, table: { database: used.database ?? sent.database, name: used.name }, valueIndexes, columns }];
  });
}

/** Why `table` cannot guarantee that each reading is stored exactly once. */
export function findQueueTableProblem(
  { valueIndexes, columns }: QueueTarget,
  table: Table,
): QueueTableProblem | undefined {
  const names = columns ?? table.columns.filter(({ isInvisible }) => !isInvisible).map(({ name }) => name);
  const [number, time] = valueIndexes.map((valueIndex) => findColumn(table, names[valueIndex] ?? ""));
  const order = "The queue's first ? is the reading's number, and its second the time";
  if (
    (number && number.maxChars < 19 && number.family !== "temporal") ||
    (number && ["float", "temporal"].includes(number.family))
  ) {
    const cause = `${order}. ${number.name} is ${number.type.toUpperCase()}, which cannot hold a number of 19 digits, ${CONSEQUENCE}. Put a BIGINT column with a unique key first.`;
    return { cause };
  }
  if (time && time.family !== "temporal" && (time.family !== "text" || time.maxChars < TIME_CHARS)) {
    const cause = `${order}. ${time.name} is ${time.type.toUpperCase()}, which cannot hold a time, ${CONSEQUENCE}. Put a DATETIME column second.`;
    return { cause };
  }
  if (!number || table.uniqueKeys.some((key) => key.length === 1 && isSameName(key[0], number.name))) return undefined;
  return {
    cause: `${number.name} has no unique key of its own, ${CONSEQUENCE}.`,
    sql: `ALTER TABLE ${quoteQualifiedName(table)} ADD UNIQUE (${quoteIdentifier(number.name)});`,
  };
}
