// Identifies the installed MySQL libraries, and their known defects, by their source files.

import { join } from "node:path";
import { type InstalledConnector, LIBRARIES, LIBRARY_IDS, type LibraryId } from "../targets/libraries";
import { listDirectory, readTextIfPresent } from "./text-file";

/** The connectors among the libraries in each of `libraryDirectories`, such as a sketchbook's `libraries/`. */
export async function findInstalledConnectors(libraryDirectories: readonly string[]): Promise<InstalledConnector[]> {
  const found: InstalledConnector[] = [];
  for (const parent of new Set(libraryDirectories)) {
    found.push(
      ...(await identifyConnectors((await listDirectory(parent)).directories.map((name) => join(parent, name)))),
    );
  }
  return found;
}

export async function identifyConnectors(libraries: readonly string[]): Promise<InstalledConnector[]> {
  return (await Promise.all(libraries.map(identifyLibrary))).filter((connector) => connector !== undefined);
}

/** Identifies the connector in a library's `directory`, whose headers are at the top level or in `src/`. */
export async function identifyLibrary(directory: string): Promise<InstalledConnector | undefined> {
  const connector = (await identifyHeaders(join(directory, "src"))) ?? (await identifyHeaders(directory));
  return connector && { ...connector, directory };
}

/** Identifies the connector whose headers are directly in `directory`. */
export async function identifyHeaders(directory: string): Promise<InstalledConnector | undefined> {
  const { files } = await listDirectory(directory);
  const readCode = async (name: string): Promise<string> =>
    stripComments((await readTextIfPresent(join(directory, name)).catch(() => undefined)) ?? "");
  // The bundled library is tried first: it has the headers of 1.0 and 1.2 too.
  const library = LIBRARY_IDS.find((id) => LIBRARIES[id].headers.some((header) => files.includes(header)));
  if (library === "1.2") {
    const hasSha1Defect = isMissingReturn(await readCode("MySQL_Encrypt_Sha1.cpp"));
    return { library, directory, hasSha1Defect, ...detectEthernetInclude(await readCode("MySQL_Packet.h")) };
  }
  if (library !== "1.0") return library && { library, directory };
  const header = await readCode("mysql.h");
  // Sketches and the desktop client library have a mysql.h too.
  if (!/\bclass\s+Connector\b/.test(header)) return undefined;
  const isDefined = (name: string): boolean => new RegExp(`^[ \\t]*#[ \\t]*define[ \\t]+${name}\\b`, "m").test(header);
  return {
    library,
    directory,
    switches: { withSelect: isDefined("WITH_SELECT"), wifi: isDefined("WIFI") },
    ...detectEthernetInclude(header),
  };
}

function detectEthernetInclude(header: string): Pick<InstalledConnector, "omitsEthernetInclude"> {
  return /#\s*include/.test(header) && !/#\s*include\s*[<"]Ethernet\.h/.test(header)
    ? { omitsEthernetInclude: true }
    : {};
}

/** Whether a file belongs to a connector that was copied in beside the sketch's own files. */
export function isConnectorFile(name: string, library: LibraryId = "1.0"): boolean {
  // Beside a connector that has no sha1.h, a file of that name is the user's.
  if (/^sha1\.(h|cpp)$/.test(name)) return library === "1.0" || library === "bundled";
  return /^(mysql|MySQL_(Connection|Cursor|Packet|Encrypt_Sha1|Generic\w*|Direct\w*)|ESP32_MySQL\w*)\.(h|hpp|cpp)$/.test(
    name,
  );
}

function stripComments(source: string): string {
  return source.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, "");
}

function isMissingReturn(sha1Source: string): boolean {
  const methods = sha1Source.split(/^(?=\w.*::\w+\s*\()/m);
  return methods.some((method) => /^size_t\s+\w+::write\b/.test(method) && !/\breturn\b/.test(method));
}
