import type { Table } from "../sql/schema/schema";
import type { Board } from "../targets/boards";
import type { Library } from "../targets/libraries";
import { toSnakeCase } from "./names";
import { getBoardNetworks, getCompatibleLibraries, type Network } from "./networks";

export interface Login {
  readonly user: string;
  readonly password: string;
}

export interface SketchOptions {
  /** The name of the directory and of the main .ino file. */
  readonly name: string;
  readonly verb: "insert" | "select";
  readonly table: Table & { readonly database: string };
  /** Whether the logger queues its readings while the server is unreachable. */
  readonly queue?: boolean | undefined;
  /** Undefined selects all columns. */
  readonly columns?: readonly string[] | undefined;
  readonly board: Board;
  readonly library: Library;
  readonly network: Network;
  /** Undefined leaves a placeholder in the sketch. */
  readonly host: string | undefined;
  readonly port: number;
  /** The board's IP address, for a static network. */
  readonly boardAddress?: string | undefined;
  /** A missing user or password is generated, for a new account. */
  readonly login?: Partial<Login>;
  /** The C++ for setup() that gives `conn` the server's RSA key. Null if the login is known to need no key. */
  readonly keyStatements?: string | null | undefined;
  /** RANDOM_BYTES random bytes, for the new account and the MAC address. */
  readonly random: Uint8Array;
}

/** In the documentation range of RFC 5737, so it reaches no host. */
export const PLACEHOLDER_HOST = "192.0.2.10";
export const RANDOM_BYTES = 19;
export const NEW_SKETCH_SRAM = 2048;

export function validateSketchName(name: string): string | undefined {
  if (/^\w[\w.-]{0,62}$/.test(name) && !name.endsWith(".") && !/^(con|prn|aux|nul|(com|lpt)\d)$/i.test(name))
    return undefined;
  return `The Arduino IDE does not accept a sketch named "${name}". Use up to 63 letters without accents, digits, _ and -.`;
}

export function suggestSketchName(verb: SketchOptions["verb"], table: string): string {
  return [toSnakeCase(table).slice(0, 40), verb === "insert" ? "logger" : "reader"].filter(Boolean).join("_");
}

/** No leading zeros: C++ would read them as octal. */
export function isIPv4(host: string): boolean {
  const parts = host.split(".");
  return parts.length === 4 && parts.every((part) => /^(0|[1-9]\d{0,2})$/.test(part) && Number(part) <= 255);
}

function isLoopback(host: string): boolean {
  return /^(127\.\d+\.\d+\.\d+|0\.0\.0\.0|::1|localhost\.?)$/i.test(host);
}

export function validateServerHost(host: string): string | undefined {
  if (isLoopback(host)) return `To the board, ${host} is the board itself. Give the server's address on your network.`;
  return host.includes(":") ? "The network libraries need an IPv4 address or a host name." : undefined;
}

export function validateBoardAddress(address: string | undefined): string | undefined {
  if (address !== undefined && isIPv4(address) && !isLoopback(address)) return undefined;
  return "A static network needs the board's own address: four numbers with dots, free on your network.";
}

export function validateSketchOptions({
  board,
  library,
  network,
  host,
  boardAddress,
}: SketchOptions): string | undefined {
  if (board.sramBytes < NEW_SKETCH_SRAM) {
    return `The ${board.name} has ${board.sramBytes} bytes of SRAM, too few for a network and a database. Use an Uno or larger.`;
  }
  const networks = getBoardNetworks(board);
  if (!networks.includes(network)) {
    return `The ${board.name} has no ${network.name}. Its networks are: ${networks.map(({ id }) => id).join(", ")}.`;
  }
  const libraries = getCompatibleLibraries(board, network);
  if (!libraries.includes(library.id)) {
    return `${library.name} does not work on the ${board.name} with ${network.name}. These libraries do: ${libraries.join(", ")}.`;
  }
  return (
    (host === undefined ? undefined : validateServerHost(host)) ??
    (network.id === "ethernet-static" ? validateBoardAddress(boardAddress) : undefined)
  );
}
