import type { Fix } from "../../base/diagnostic";
import { getServerEndpoint } from "../../memory/rsa-login";
import { findLoginClient } from "../../sketch/clients";
import type { ConnectCall, SketchModel } from "../../sketch/model";
import { allowsCachingSha2, isAlwaysInEffect, isValidFingerprint } from "../../sketch/server-identification";
import { containsSpan } from "../../sketch/source";
import type { Call } from "../../sketch/syntax/ast";
import type { ServerInfo } from "../../sql/server-info";
import type { Rule, RuleReport } from "../rule";

const TEST_CONNECTION: Fix = { title: "Run Test Connection", edits: [], safe: false, action: "test-connection" };
const CERTIFICATE_CHECKS = [
  ...["verify", "getFingerprintSHA256", "getPeerCertificate", "setCACert", "setCACertBundle", "loadCACert"],
  ...["useBuiltinCACertBundle", "setKnownKey", "setFingerprint", "setTrustAnchors", "setCertStore"],
];

export const unidentifiedServer: Rule = {
  id: "unidentified-server",
  severity: "error",
  category: "connection",
  description:
    "The bundled library cannot [identify the server](connector-security.md): the key is missing or unusable, or TLS checks no certificate. Warning if the login may still succeed. A missing key is reported only if the schema names MySQL 8 or later, and no header is missing. Test Connection adds the key.",
  needsWholeSketch: true,
  check({ model, schema }) {
    // A missing header may hold the key, or the macro that selects it.
    if (model.library.id !== "bundled" || model.problems.some(({ kind }) => kind === "missing-header")) return [];
    return model.connects.flatMap(
      (connect) =>
        reportUnusablePin(connect, schema.server) ??
        reportMissingKey(model, connect, schema.server) ??
        reportInsecureTls(model, connect) ??
        [],
    );
  },
};

function reportMissingKey(
  model: SketchModel,
  connect: ConnectCall,
  server: ServerInfo | undefined,
): RuleReport | undefined {
  const majorVersion = server?.flavor === "mysql" ? Number.parseInt(server.version, 10) : 0;
  if (!server || majorVersion < 8 || allowsCachingSha2(connect.identification) !== false) return undefined;
  const hasNativePassword = majorVersion < 9;
  if (hasNativePassword && model.librarySwitches.has("MYSQL_DIRECT_NATIVE_ONLY")) return undefined;
  const isOnlyServer = model.connects.every((other) => getServerEndpoint(other) === getServerEndpoint(connect));
  const [cause, call] =
    connect.identification.tls.kind === "unverified"
      ? ["enable_tls() accepts any certificate", "pin_server_certificate()"]
      : ["the sketch lacks the server's RSA key", "pin_server_key() or set_server_key()"];
  const exception = hasNativePassword ? ", unless the account uses mysql_native_password" : "";
  return {
    span: connect.span,
    severity: isOnlyServer && !hasNativePassword ? "error" : "warning",
    message: `The schema is from MySQL ${server.version}, and ${cause}, so a login to that server fails with error 2906${exception}. Run Test Connection (the doctor command), which writes the call of ${call}. On a network that you trust, you can instead call allow_public_key_retrieval() before connecting.`,
    fixes: [TEST_CONNECTION],
  };
}

function reportUnusablePin(
  { identification: { key, tls } }: ConnectCall,
  server: ServerInfo | undefined,
): RuleReport | undefined {
  if (key.kind !== "pin" || !isAlwaysInEffect(key)) return undefined;
  if (server?.flavor === "mariadb") {
    return {
      span: key.call,
      severity: "warning",
      message:
        "The schema is from MariaDB, whose mysql_native_password uses no RSA key. A pinned sketch refuses that login with error 2905. Remove this call.",
    };
  }
  if (tls.kind !== "none" || !key.fingerprint.known || isValidFingerprint(key.fingerprint.value)) return undefined;
  return {
    span: key.call,
    message:
      "A fingerprint is 64 hexadecimal digits and nothing else, so this one matches no key and the login fails with error 2905. Run Test Connection (the doctor command) for the server's fingerprint.",
    fixes: [TEST_CONNECTION],
  };
}

/** The library cannot see whether the function given to use_tls() verifies the certificate. */
function reportInsecureTls(model: SketchModel, connect: ConnectCall): RuleReport | undefined {
  const { index } = model;
  const { key, tls } = connect.identification;
  if (tls.kind !== "custom" || key.kind === "retrieval-allowed") return undefined;
  const [hook] = index.getCalls("use_tls").find(({ span }) => span === tls.call)?.args ?? [];
  const hookBodies = [
    tls.call,
    ...(hook?.kind === "name" ? index.getFunctions(hook.name) : []).map(({ span }) => span),
  ];
  const ownClient = findLoginClient(model, connect)?.origin.variable;
  const isOnTlsClient = ({ callee }: Call): boolean => {
    const client = callee.kind === "member" && callee.object.kind === "name" ? callee.object.variable : undefined;
    if (!client) return false;
    const isUsedByHook = index.getUses(client).some((use) => hookBodies.some((body) => containsSpan(body, use.span)));
    return client === ownClient || isUsedByHook;
  };
  const insecureCall = index.getCalls("setInsecure").find(isOnTlsClient);
  // verify() may be called through a reference or a helper.
  const isChecked = index.getCalls("verify").length > 0 || index.getCalls(...CERTIFICATE_CHECKS).some(isOnTlsClient);
  if (!insecureCall || isChecked) return undefined;
  return {
    span: insecureCall.span,
    severity: "warning",
    message:
      "After setInsecure() the client accepts any certificate, and within TLS the password is sent unencrypted, so anyone who poses as the server gets it. Check the certificate in the function given to use_tls(), as the examples TlsEsp32 and TlsEsp8266 do.",
  };
}
