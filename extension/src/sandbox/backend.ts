// Chooses between an installed MariaDB and the embedded one.

import { InputError } from "../base/input-error";
import { type DownloadConsent, obtainTool } from "../download/obtain-tool";
import { EMBEDDED_MARIADB } from "../download/tools";
import { findMariaDb, type InstalledMariaDb, MIN_MARIADB_VERSION } from "./installed/find-mariadb";

const BACKEND_VARIABLE = "ARDUINO_MYSQL_SANDBOX";

/** The database server that backs a sandbox, as serializable data. */
export type Backend =
  ({ readonly kind: "installed" } & InstalledMariaDb) | { readonly kind: "embedded"; readonly directory: string };

/** Chooses an installed MariaDB if one exists; otherwise the embedded one, whose download `consent` must approve. */
export async function chooseBackend(
  consent: DownloadConsent,
  forced = process.env[BACKEND_VARIABLE],
): Promise<Backend> {
  if (forced && forced !== "embedded" && forced !== "installed") {
    throw new InputError(`${BACKEND_VARIABLE} is "${forced}". Set it to embedded or installed, or remove it.`);
  }
  const installed = forced === "embedded" ? undefined : await findMariaDb();
  if (installed) return { kind: "installed", ...installed };
  if (forced === "installed") {
    throw new InputError(
      `${BACKEND_VARIABLE} asks for an installed MariaDB, ${MIN_MARIADB_VERSION} or later, and none was found. Put its programs on PATH, or remove the variable.`,
    );
  }
  return { kind: "embedded", directory: await obtainTool(EMBEDDED_MARIADB, consent) };
}

export function formatBackendTitle({ kind }: Backend, version: string): string {
  return `MariaDB ${version}, ${kind === "installed" ? "installed on this computer" : "embedded"}`;
}

export function formatStartFailure(backend: Backend, failure: string): string {
  const [server, suggestion] =
    backend.kind === "installed"
      ? [
          backend.server,
          `To use the embedded server instead, set the environment variable ${BACKEND_VARIABLE} to embedded.`,
        ]
      : [
          "its embedded server",
          `It needs 1 GB of free memory. If you have that, delete ${backend.directory} to download it again, or install MariaDB.`,
        ];
  const lines = failure.trim().split(/\r?\n/);
  const errors = lines.filter((line) => /error/i.test(line));
  return `The sandbox could not start ${server}. ${suggestion} Cause: ${(errors.length > 0 ? errors : lines).slice(0, 3).join(" ")}`;
}
