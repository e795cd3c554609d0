import type { ConnectCall, SketchModel } from "../../sketch/model";
import { hasPlaceholderIn } from "../../sketch/sql/rendered";
import { getSentSql } from "../../sketch/sql/sent";
import { type QualifiedName, quoteQualifiedName } from "../../sql/schema/schema";
import type { ObjectName } from "../../sql/statement";
import { getDefaultDatabase, getKnownValue } from "../target";

/** The objects that a sketch uses on one server. */
export interface ReferencedObjects {
  readonly tables: readonly QualifiedName[];
  readonly procedures: readonly QualifiedName[];
  /** The default databases. */
  readonly databases: readonly string[];
}

/** `given` is the user's value for a default database that cannot be read from the sketch. */
export function findReferencedObjects(
  model: SketchModel,
  connect: ConnectCall | undefined,
  given: string | undefined,
): ReferencedObjects {
  const tables: QualifiedName[] = [];
  const procedures: QualifiedName[] = [];
  const databases = [getDefaultDatabase(connect?.database, given) ?? given];
  for (const sent of getSentSql(model)) {
    const other = sent.query.connect;
    if (connect && other && getKnownValue(other.host) !== getKnownValue(connect.host)) continue;
    let current = getDefaultDatabase(sent.query.database, given) ?? given;
    const named = (object: ObjectName | undefined): QualifiedName[] =>
      object?.name && !hasPlaceholderIn(sent, object)
        ? [{ database: object.database ?? current, name: object.name }]
        : [];
    for (const statement of sent.statements) {
      tables.push(...statement.tables.flatMap(named));
      procedures.push(...named(statement.procedure));
      if (!hasPlaceholderIn(sent, statement)) current = statement.usedDatabase ?? current;
      databases.push(current);
    }
  }
  return {
    tables: deduplicateNames(tables),
    procedures: deduplicateNames(procedures),
    databases: [...new Set(databases)].filter((name) => name !== undefined),
  };
}

export function deduplicateNames<T extends QualifiedName>(names: readonly T[]): T[] {
  return [...new Map(names.map((name) => [quoteQualifiedName(name), name])).values()];
}
