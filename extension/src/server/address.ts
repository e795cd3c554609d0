import { isIP } from "node:net";

export const DEFAULT_PORT = 3306;

export interface ServerAddress {
  /** A name in lower case, or an IP address without brackets. */
  readonly host: string;
  readonly port: number;
}

/** Only a `mysql://` URL can hold more than the address. */
export interface ServerInput extends ServerAddress {
  readonly user?: string;
  readonly password?: string;
  readonly database?: string;
}

export type ParsedServer = { readonly server: ServerInput } | { readonly problem: string };

const FORMS = "Write it as host, host:port, [::1]:port or mysql://host:port.";
const SCHEME = /^(?:jdbc:)?([a-z][a-z\d+]*):\/\//i;

/** Parses a server address as users type it. An error never quotes the text, which may contain a password. */
export function parseServer(typed: string): ParsedServer {
  const text = typed.trim();
  const scheme = SCHEME.exec(text);
  if (!scheme) return parseHostAndPort(text);
  if (!/^(mysql|mariadb)/i.test(scheme[1] ?? "")) return { problem: `That is not a MySQL address. ${FORMS}` };
  const rest = text.slice(scheme[0].length);
  const loginEnd = rest.lastIndexOf("@");
  const [user, ...password] = rest.slice(0, Math.max(loginEnd, 0)).split(":");
  const [hostAndPort = "", database] = rest
    .slice(loginEnd + 1)
    .replace(/[?#].*/s, "")
    .split("/");
  const parsed = parseHostAndPort(hostAndPort);
  if ("problem" in parsed) return parsed;
  return {
    server: {
      ...parsed.server,
      ...(user && { user: decodePercentEscapes(user) }),
      ...(password.length > 0 && { password: decodePercentEscapes(password.join(":")) }),
      ...(database && { database: decodePercentEscapes(database) }),
    },
  };
}

function parseHostAndPort(text: string): ParsedServer {
  if (text === "") return { problem: `The server's address is empty. ${FORMS}` };
  if (isIP(text)) return { server: { host: text.toLowerCase(), port: DEFAULT_PORT } };
  const [, bracketed, plain, portText] = /^(?:\[([^\]]*)\]|([^:]*))\s*(?::([^:]*))?$/.exec(text) ?? [];
  const host = (bracketed ?? plain ?? "").trim().toLowerCase();
  if (!isHost(host)) return { problem: `The server's host is neither a name nor an IP address. ${FORMS}` };
  const port = portText === undefined ? DEFAULT_PORT : Number(/^\s*\d+$/.exec(portText)?.[0]);
  if (!isPort(port)) return { problem: "The server's port must be a number from 1 to 65535. MySQL's is 3306." };
  return { server: { host, port } };
}

export function isHost(host: string): boolean {
  // The system would read a short or zero-padded number, such as 192.168.1 or 010.0.0.1, as some other address.
  return isIP(host) !== 0 || (/^[\p{L}\d_-]+(\.[\p{L}\d_-]+)*\.?$/u.test(host) && !/^[\d.]+$/.test(host));
}

export function isPort(port: number): boolean {
  return Number.isInteger(port) && port >= 1 && port <= 65535;
}

function decodePercentEscapes(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A percent sign that starts no valid escape is literal.
    return text;
  }
}

export function formatAddress({ host, port }: ServerAddress): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}
