import { parseStatements } from "../../sql/statement";
import { isKeyword } from "../../sql/tokens";

const PRIVILEGED_KEYWORD =
  /\b(GLOBAL|SHUTDOWN|KILL|INSTALL|UNINSTALL|GRANT|REVOKE|USER|ROLE|SERVER|PASSWORD|INFILE|OUTFILE|DUMPFILE|mysql)\b/i;
const VERBS = ["SHUTDOWN", "KILL", "INSTALL", "UNINSTALL", "GRANT", "REVOKE", "LOAD"];

/**
 * Whether `sql` needs a privilege that the installed server's account lacks. The embedded server has no accounts, and a
 * changed setting would survive a reset. The security boundary is not this check but WebAssembly, which has no access
 * to files or the network.
 */
export function needsPrivilege(sql: string): boolean {
  return (
    PRIVILEGED_KEYWORD.test(sql) &&
    parseStatements(sql).some(
      ({ verb, body, tokens, tables }) =>
        VERBS.includes(verb) ||
        (body.kind === "set" && body.settings.some(({ isGlobal }) => isGlobal)) ||
        (["CREATE", "ALTER", "DROP", "RENAME", "SET"].includes(verb) &&
          isKeyword(tokens[1], "USER", "ROLE", "SERVER", "PASSWORD")) ||
        (body.kind === "ddl" && body.object !== "TABLE" && body.name?.name.text === "mysql") ||
        tables.some(({ database }) => database === "mysql") ||
        tokens.some((token, index) => isKeyword(token, "OUTFILE", "DUMPFILE") && isKeyword(tokens[index - 1], "INTO")),
    )
  );
}
