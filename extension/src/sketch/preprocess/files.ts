import { posix } from "node:path";
import type { SketchSources, SourceFile } from "../source";

const TAB = /\.(ino|pde)$/i;
const UNIT = /\.(cpp|cc|cxx|c)$/i;
const CONNECTOR_FILE = /^(MySQL_(Direct|Connection|Cursor|Packet|Encrypt_Sha1|Generic\w*)|ESP32_MySQL\w*)\.\w+$/;

function isTab(path: string): boolean {
  return TAB.test(path);
}

/** The sketch's own files. A connector that was copied among them is excluded, since it has a library model. */
export function selectOwnFiles({ files, main }: SketchSources): SourceFile[] {
  const isConnector = ({ path, text }: SourceFile): boolean =>
    CONNECTOR_FILE.test(posix.basename(path)) ||
    (/^mysql\.(h|cpp)$/.test(posix.basename(path)) && /class Connector\b|Connector::/.test(text));
  const connectorFiles = files.filter(isConnector);
  // A sha1 file belongs to the 1.0 connector only if it is in that connector's directory.
  const isConnectorSha1 = ({ path }: SourceFile): boolean =>
    /^sha1\.\w+$/.test(posix.basename(path)) &&
    connectorFiles.some((file) => file.path === posix.join(posix.dirname(path), "mysql.h"));
  const directories = connectorFiles
    .map(({ path }) => posix.dirname(path))
    .filter((directory) => directory.includes("/") && directory !== posix.dirname(main));
  return files.filter(
    (file) =>
      !isConnector(file) &&
      !isConnectorSha1(file) &&
      !directories.some((directory) => file.path.startsWith(`${directory}/`)),
  );
}

/** The compiled files, in the Arduino builder's order: the first tab, the other tabs, then the C++ files. */
export function listCompiledFiles(files: readonly SourceFile[], main: string): SourceFile[] {
  const rank = ({ path }: SourceFile): number => (path === main ? 0 : isTab(path) ? 1 : 2);
  return files
    .filter(({ path }) => path === main || UNIT.test(path) || (isTab(path) && !path.includes("/")))
    .sort((a, b) => rank(a) - rank(b) || a.path.localeCompare(b.path, "en"));
}

/** Ignores case as a last resort, as Windows and macOS do. */
export function findHeader(
  files: readonly SourceFile[],
  from: string,
  header: string,
  includeDirectories: readonly string[],
): SourceFile | undefined {
  const name = header.replaceAll("\\", "/");
  const beside = posix.join(posix.dirname(from), name);
  const candidatePaths = [beside, ...includeDirectories.map((directory) => posix.join(directory, name))];
  return (
    candidatePaths.map((candidatePath) => files.find(({ path }) => path === candidatePath)).find(Boolean) ??
    files.find(({ path }) => `/${path}`.endsWith(`/${name}`)) ??
    files.find(({ path }) => path.toLowerCase() === beside.toLowerCase() && path !== from)
  );
}
