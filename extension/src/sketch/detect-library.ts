import { posix } from "node:path";
import type { InstalledConnector } from "../targets/libraries";
import { type Dialect, LIBRARIES, type Library, type LibraryId } from "../targets/libraries";
import type { Include } from "./model";
import type { Preprocessed } from "./preprocess/preprocess";

/** Detects the dialect from includes and type names. A desktop program's `mysql.h` is a different library. */
export function detectDialect({ includes, skippedHeaders, identifiers }: Preprocessed): Dialect | undefined {
  const headers = new Set([
    ...includes.filter(({ found }) => found !== "in-sketch").map(({ header }) => header),
    ...skippedHeaders,
  ]);
  const isIncluded = ({ headers: libraryHeaders }: Library): boolean =>
    libraryHeaders.some((header) => headers.has(header));
  if (isIncluded(LIBRARIES.esp32) || identifiers.has("ESP32_MySQL_Connection")) return "esp32";
  if (isIncluded(LIBRARIES.generic)) return "generic";
  if (identifiers.has("Connector") && (isIncluded(LIBRARIES["1.0"]) || identifiers.has("mysql_connect"))) return "1.0";
  if (isIncluded(LIBRARIES["1.2"]) || isIncluded(LIBRARIES.bundled)) return "1.2";
  if (isIncluded(LIBRARIES["1.0"]) && headers.has("sha1.h")) return "1.0";
  // The include may be in a missing file.
  if (identifiers.has("MySQL_Connection")) return identifiers.has("MySQL_Query") ? "generic" : "1.2";
  return undefined;
}

/**
 * The bundled library also provides the other libraries' headers, so for those the result depends on the available
 * `ids`.
 */
export function detectLibrary(
  preprocessed: Preprocessed,
  dialect: Dialect | undefined,
  ids: readonly LibraryId[],
): Library {
  const isNamed = preprocessed.includes.some(({ header }) => LIBRARIES.bundled.headers.includes(header));
  return isNamed || (ids.includes("bundled") && !ids.includes(dialect ?? "1.2"))
    ? LIBRARIES.bundled
    : LIBRARIES[dialect ?? "1.2"];
}

/** Only the copy inside the sketch, if every connector header is included by its path there. Otherwise all of `installed`. */
export function selectVisibleConnectors(
  installed: readonly InstalledConnector[],
  includes: readonly Include[],
): readonly InstalledConnector[] {
  const headers = Object.values(LIBRARIES).flatMap((library) => library.headers);
  const directories = includes
    .filter(({ header, found }) => found !== "in-sketch" && headers.includes(header))
    .map(({ path, found }) => (found === "elsewhere" && path.includes("/") ? `/${posix.dirname(path)}` : undefined));
  const included = installed.find(({ directory: libraryDirectory }) => {
    const root = libraryDirectory.replaceAll("\\", "/");
    return directories.every(
      (directory) => directory && [root, `${root}/src`].some((each) => each.endsWith(directory)),
    );
  });
  return included && directories.length > 0 ? [included] : installed;
}
