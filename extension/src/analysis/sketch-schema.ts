// Builds the schema that a sketch is checked against.

import { LRUCache } from "lru-cache";
import type { SketchModel } from "../sketch/model";

import type { SourceFile } from "../sketch/source";
import { getSentSql } from "../sketch/sql/sent";
import { parseSchema } from "../sql/schema/parse-schema";
import {
  canBeSameObject,
  findTable,
  type QualifiedName,
  quoteQualifiedName,
  type Schema,
  type Table,
} from "../sql/schema/schema";
import { quoteIdentifier } from "../sql/tokens";

/** The DDL statements that a sketch sends. */
interface SketchDefinitions {
  readonly scripts: readonly string[];
  /** Tables that the sketch alters, or whose definition is not static, so that their columns are unknown. */
  readonly unstableTables: readonly QualifiedName[];
}

const MAX_CACHED_SCHEMAS = 4;
const parsedFiles: {
  readonly texts: readonly string[];
  readonly schema: Schema;
  readonly mergedSchemas: LRUCache<string, Schema>;
}[] = [];

/**
 * Takes each table from the schema files, else from the sketch's own CREATE TABLE, else from its comments. Returns the
 * same object while those inputs are unchanged.
 */
export function buildSketchSchema(model: SketchModel, files: readonly SourceFile[]): Schema {
  const texts = files.map(({ text }) => text);
  let parsed = parsedFiles.find(
    (each) => each.texts.length === texts.length && each.texts.every((text, at) => text === texts[at]),
  );
  if (!parsed) {
    parsed = { texts, schema: parseSchema(texts), mergedSchemas: new LRUCache({ max: MAX_CACHED_SCHEMAS }) };
    parsedFiles.unshift(parsed);
    parsedFiles.splice(MAX_CACHED_SCHEMAS);
  }
  const definitions = findSketchDefinitions(model);
  const key = JSON.stringify([definitions, model.commentedSql]);
  const schema = parsed.mergedSchemas.get(key) ?? mergeSchemas(parsed.schema, definitions, model.commentedSql);
  parsed.mergedSchemas.set(key, schema);
  return schema;
}

function findSketchDefinitions(model: SketchModel): SketchDefinitions {
  const scripts: string[] = [];
  const unstableTables: QualifiedName[] = [];
  for (const { sql, statements, placeholders, database } of getSentSql(model)) {
    for (const { body, verb, start, end } of statements) {
      if (body.kind !== "ddl" || !body.name || verb === "DROP" || verb === "TRUNCATE") continue;
      if (verb === "CREATE" && placeholders.length === 0) {
        scripts.push(`${database === undefined ? "" : `USE ${quoteIdentifier(database)};\n`}${sql.slice(start, end)}`);
      } else if (body.object === "TABLE" || body.object === "VIEW") {
        const renamed = verb === "RENAME" ? /\bTO\s+\W?(?:\w+\W*\.\W*)?(\w+)/i.exec(sql)?.[1] : undefined;
        unstableTables.push({ database: body.name.database?.text ?? database, name: renamed ?? body.name.name.text });
      }
    }
  }
  return { scripts, unstableTables };
}

function mergeSchemas(
  files: Schema,
  { scripts, unstableTables }: SketchDefinitions,
  comments: readonly string[],
): Schema {
  const parts = [files, parseSchema(scripts, "sketch"), parseSchema(comments, "comment")];
  const isNew = (table: Table, index: number): boolean =>
    parts.slice(0, index).every((part) => !findTable(part, table));
  const isStable = (table: Table): boolean => !unstableTables.some((each) => canBeSameObject(each, table));
  return {
    ...files,
    tables: parts.flatMap(({ tables }, index) => tables.filter((table) => isNew(table, index) && isStable(table))),
    procedures: [
      ...new Map(
        parts
          .toReversed()
          .flatMap(({ procedures }) => procedures.map((each) => [quoteQualifiedName(each), each] as const)),
      ).values(),
    ],
    functions: parts.flatMap(({ functions }) => functions),
    otherTables: [...unstableTables, ...parts.flatMap(({ otherTables }) => otherTables)],
    unparsedTables: parts.flatMap(({ unparsedTables }) => unparsedTables),
  };
}
