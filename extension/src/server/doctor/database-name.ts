import { extractDatabaseName } from "../../sql/database-name";
import type { Suggestion } from "./check";

/** Suggests the bare name for a missing or denied `database` whose text also contains options, quotes or a URL. */
export function suggestBareDatabaseName(database: string): Suggestion | undefined {
  const name = extractDatabaseName(database);
  if (name === undefined) return undefined;
  return {
    text: "The server treats the whole text as the database name. Give the name alone, with no options, quotes or table:",
    code: JSON.stringify(name),
  };
}
