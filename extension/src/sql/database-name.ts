/**
 * A name with text that is often pasted with it: a URL's prefix and options, quotes, spaces, a semicolon or a table.
 */
const DECORATED = /^\s*(?:[\w:]+:\/\/[^/]*\/|\/)?[`'"]?([\p{L}\p{N}_$-]+)(?:[`'"\s]*|[`'"]?[:?;&./].*)$/su;

/** The database name within `database`. Undefined if `database` is already a plain name, or contains none. */
export function extractDatabaseName(database: string): string | undefined {
  const name = DECORATED.exec(database)?.[1];
  return name === database ? undefined : name;
}
