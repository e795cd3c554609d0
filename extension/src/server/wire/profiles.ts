import { CAPABILITY, COLLATION } from "../../protocol/constants";
import { CACHING_SHA2, type Greeting, NATIVE_PASSWORD } from "../../protocol/handshake";
import { usesLatin1 } from "../../sketch/charset";
import type { ConnectCall, SketchModel } from "../../sketch/model";
import type { ServerIdentification } from "../../sketch/server-identification";

export type Charset = "latin1" | "utf8mb4";

/** The collation that the libraries request. */
export function getCollation(charset: Charset, greeting: Greeting): number {
  return charset === "latin1" ? COLLATION.latin1SwedishCi : greeting.utf8mb4Collation;
}

/** How a library logs in. */
export interface ClientProfile {
  readonly flags: number;
  readonly charset: Charset;
  readonly plugins: readonly string[];
  /** Whether the library follows an authentication plugin switch. */
  readonly switchesPlugin: boolean;
  readonly tls: boolean;
  /** The library continues in plain text if the server has no TLS, as ESP32_MySQL does after `enable_tls()`. */
  readonly isTlsOptional?: boolean;
  /** Only for the bundled library, which sends the password only to a server that it can identify. */
  readonly identification?: ServerIdentification;
}

const STOCK_FLAGS = 0x0003_a60d;

/** The bundled library with all features. It is also used to find out what a less capable client cannot. */
export const FULL_PROFILE: ClientProfile = {
  flags: (STOCK_FLAGS & ~CAPABILITY.connectWithDb) | CAPABILITY.pluginAuth,
  charset: "utf8mb4",
  plugins: [NATIVE_PASSWORD, CACHING_SHA2],
  switchesPlugin: true,
  tls: false,
};

const UNIDENTIFIED: ServerIdentification = { key: { kind: "none" }, tls: { kind: "none" } };

/** How the sketch's library performs the login `connect`. */
export function getClientProfile(
  model: SketchModel,
  connect: ConnectCall | undefined = model.connects[0],
): ClientProfile {
  const { library, librarySwitches } = model;
  const identification = connect?.identification ?? UNIDENTIFIED;
  const tls = identification.tls.kind !== "none";
  if (library.id === "bundled") {
    // A key, or the consent to fetch one, links the code that the macro omits.
    const isNativeOnly = librarySwitches.has("MYSQL_DIRECT_NATIVE_ONLY") && identification.key.kind === "none";
    return {
      ...FULL_PROFILE,
      charset: usesLatin1(model) ? "latin1" : "utf8mb4",
      plugins: isNativeOnly ? [NATIVE_PASSWORD] : library.authPlugins,
      tls,
      identification: connect?.identification,
    };
  }
  const isEsp32 = library.id === "esp32";
  return {
    flags: STOCK_FLAGS | (isEsp32 ? CAPABILITY.pluginAuth : 0),
    charset: "latin1",
    plugins: library.authPlugins,
    switchesPlugin: false,
    tls: isEsp32 && tls,
    isTlsOptional: true,
  };
}
