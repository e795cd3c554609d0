import type { AccountName } from "../../sql/account";

/** One statement of Create the Table and Account. */
export interface SetupStep {
  readonly sql: string;
  /** A phrase such as "create the table garden.readings". Undefined for a statement that only prepares others. */
  readonly summary: string | undefined;
  /** The type of object that the statement creates, in lower case: `table`, `account`, `index`. */
  readonly objectType?: string;
  /** The table, view or account that the statement creates, as quoted SQL. */
  readonly createdObject?: string;
  /** The tables or accounts that the statement changes. It runs only if the command has created all of them. */
  readonly modifiedObjects?: readonly string[];
  /** Set when the statement creates an account for the sketch's login. */
  readonly sketchAccount?: AccountName;
  /** Set for a GRANT. An `inferred` one comes from the sketch's queries, not from a schema file. */
  readonly grant?: "explicit" | "inferred";
  /** Why the statement is not run, as a clause. */
  readonly omissionReason?: string;
}

export const CHANGES_EXISTING_DATA = "it would change or remove what is on the server";
