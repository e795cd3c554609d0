import type { ServerError } from "../protocol/packets";
import type { ServerAddress } from "./address";
import type { LoginAttempt } from "./wire/login";

const PROTOCOLS = {
  x: "MySQL's X Protocol, which boards do not support",
  http: "a web server, such as the one that shows phpMyAdmin, and not MySQL",
  ssh: "an SSH server, not MySQL",
  unknown: "not MySQL 4.1 or later",
};

export function describeUnresolved({ host }: ServerAddress): string {
  return `The name ${host} does not resolve to an address.`;
}

export function describeServerError({ errno, message }: ServerError): string {
  return `${message.replace(/\.$/, "")} (error ${errno}).`;
}

/** Describes the outcome of a login attempt in one or two sentences. */
export function describeLoginOutcome({ outcome, plugin, key }: LoginAttempt, server: string): string {
  switch (outcome.kind) {
    case "accepted":
      return `${server} accepted the login.`;
    case "unreachable":
      if (outcome.code === "ECONNREFUSED") return `${server} refused the connection: nothing listens on that port.`;
      if (outcome.code === "ETIMEDOUT") return `The connection to ${server} timed out: nothing answered at all.`;
      return `This computer cannot reach ${server} (${outcome.code}).`;
    case "silent":
      return `${server} accepted the connection, then stayed silent until the attempt timed out.`;
    case "closed":
      return `${server} accepted the connection, then closed it without an error message.`;
    case "foreign":
      return `What answers at ${server} is ${PROTOCOLS[outcome.protocol]}.`;
    case "refused":
      return `${server} refused the login: ${describeServerError(outcome)}`;
    case "plugin":
      return `${server} asks for the login method ${plugin}, which is not supported.`;
    case "no-tls":
      return `The sketch asks for TLS, and ${server} does not offer it.`;
    case "key-changed":
      return `The RSA key of ${server} has changed, so the password was not sent. Its fingerprint is now ${key?.fingerprint}.`;
    case "certificate-changed":
      return `The certificate of ${server} is not the pinned one, so the password was not sent.`;
    case "password-too-long":
      return `The password is too long for the ${key?.bits}-bit RSA key of ${server}.`;
  }
}
