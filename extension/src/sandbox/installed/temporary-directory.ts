import { mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { IS_WINDOWS } from "./system";

/** The limit on macOS. Linux allows 107 bytes, and Windows uses named pipes instead. */
const MAX_SOCKET_PATH_BYTES = 103;
/** The longest suffix, "/arduino-workbench-XXXXXX/profile/code-server-ipc.sock", plus a margin. */
const SOCKET_SUFFIX_BYTES = 60;

/** The system's temporary directory, or /tmp if a socket path under it would be too long, as on macOS. */
export function getShortTmpdir(): string {
  const systemDirectory = realpathSync(tmpdir());
  return IS_WINDOWS || Buffer.byteLength(systemDirectory) + SOCKET_SUFFIX_BYTES <= MAX_SOCKET_PATH_BYTES
    ? systemDirectory
    : realpathSync("/tmp");
}

/** Creates a private directory whose path is short enough for the sockets of a server or an editor. */
export function createTemporaryDirectory(purpose: string): string {
  return mkdtempSync(join(getShortTmpdir(), `arduino-${purpose}-`));
}
