export const LIBRARY_IDS = ["bundled", "1.0", "1.2", "generic", "esp32"] as const;
export type LibraryId = (typeof LIBRARY_IDS)[number];

/** The API that a sketch is written for. The bundled library implements all of them. */
export type Dialect = Exclude<LibraryId, "bundled">;

export interface Library {
  readonly id: LibraryId;
  readonly name: string;
  /** Including one of these selects the library. */
  readonly headers: readonly string[];
  readonly maxColumns: number;
  /** A longer value arrives corrupt. */
  readonly maxValueBytes: number;
  readonly authPlugins: readonly string[];
}

const NATIVE = "mysql_native_password";
const SHA2 = "caching_sha2_password";
const STOCK = { maxColumns: 32, maxValueBytes: 250, authPlugins: [NATIVE] };

export const LIBRARIES: Readonly<Record<LibraryId, Library>> = {
  bundled: {
    id: "bundled",
    name: "MySQL Direct",
    headers: ["MySQL_Direct.h"],
    maxColumns: 32,
    maxValueBytes: Number.POSITIVE_INFINITY,
    authPlugins: [NATIVE, SHA2],
  },
  "1.0": { ...STOCK, id: "1.0", name: "MySQL Connector/Arduino 1.0", headers: ["mysql.h"] },
  "1.2": {
    ...STOCK,
    id: "1.2",
    name: "MySQL Connector/Arduino 1.2",
    headers: ["MySQL_Connection.h", "MySQL_Cursor.h"],
  },
  generic: {
    ...STOCK,
    id: "generic",
    name: "MySQL_MariaDB_Generic",
    headers: ["MySQL_Generic.h", "MySQL_Generic_WiFi.h", "MySQL_Generic_Ethernet.h", "MySQL_Generic.hpp"],
  },
  esp32: { ...STOCK, id: "esp32", name: "ESP32_MySQL", headers: ["ESP32_MySQL.h"], authPlugins: [NATIVE, SHA2] },
};

/** The forks' APIs return a null pointer for SQL NULL, in the bundled library too. The others return the text NULL. */
export function returnsNullPointers({ library, dialect }: { library: Library; dialect: Dialect | undefined }): boolean {
  const served = library.id === "bundled" ? dialect : library.id;
  return served === "generic" || served === "esp32";
}

/** A copy of a connector that the compiler can find: in the sketchbook, the sketch or a PlatformIO project. */
export interface InstalledConnector {
  readonly library: LibraryId;
  readonly directory: string;
  /** 1.0 only: the options that its `mysql.h` enables. */
  readonly switches?: { readonly withSelect: boolean; readonly wifi: boolean };
  /** 1.2 only: the SHA-1 `write` methods lack their `return`, which crashes ESP boards at login. */
  readonly hasSha1Defect?: boolean;
  /** Stock only: the user has removed the `#include` of Ethernet.h from its header. */
  readonly omitsEthernetInclude?: true;
}

/**
 * The longest text that the bundled library's `query()` sends for a float, by the size of its type. For 4 bytes: a
 * sign, 20 digits and a point. For 8 bytes: a sign, 17 digits, a point and "e-308".
 */
export const STREAMED_FLOAT_BYTES = { 4: 22, 8: 24 } as const;
