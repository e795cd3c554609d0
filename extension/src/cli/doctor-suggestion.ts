import type { Suggestion } from "../server/doctor/check";

/** The command-line equivalent of each button in the editor's Test Connection panel. */
const ACTION_HINTS: Readonly<Record<NonNullable<Suggestion["action"]>, string>> = {
  "install-connector": "Run: arduino-mysql install-connector",
  "trust-key": "Add --trust-key and the fingerprint.",
  "admin-login": "Add --admin-user, with the password in the environment variable MYSQL_ADMIN_PWD.",
  "board-address": "Add --board-ip.",
};

export function formatSuggestion({ text, code, action }: Suggestion): string {
  return [action ? `${text} ${ACTION_HINTS[action]}` : text, ...(code ? [code.replace(/^/gm, "  ")] : [])].join("\n");
}
