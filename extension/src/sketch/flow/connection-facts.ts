import type { ClientUser } from "../../targets/network-clients";
import type { Call, Expression } from "../syntax/ast";
import type { Cell } from "./cell";
import type { EntryPoint, SendCall } from "./facts";
import type { Value } from "./values";

/** A network client. The forks declare their own global `client`, which is identified by name. */
export type Client = Cell | string;

/** One login, reached through one call chain, and the statements that can be sent before the next login. */
export interface Session {
  readonly login: Call;
  /** `login`, or the call of the outermost function that leads to it. */
  readonly site: Call;
  readonly connection: Cell;
  readonly sends: Set<SendCall>;
}

/**
 * A use of a connection's client by other code. `by` is undefined when the client is assigned an incoming connection.
 */
export interface ClientTakeover {
  readonly at: Expression;
  readonly connection: Cell;
  readonly by: Pick<ClientUser, "protocol" | "keepsSocketOpen"> | undefined;
}

export interface ConnectorCall {
  readonly className: string;
  /** `chars` is a pointer to text. */
  readonly args: readonly ("String" | "chars" | "other")[];
}

/** A use, through a pointer, of a string or an object whose lifetime has ended. */
export interface ExpiredUse {
  readonly at: Expression;
  readonly endedWith: "function" | "block" | "statement";
}

/** The methods that configure a connection's logins. A call overrides earlier calls in the same slot. */
export const LOGIN_SETTING_METHODS: Readonly<Record<LoginSettingSlot, readonly string[]>> = {
  key: ["pin_server_key", "set_server_key"],
  retrieval: ["allow_public_key_retrieval"],
  tls: ["use_tls", "enable_tls", "pin_server_certificate"],
};

export type LoginSettingSlot = "key" | "retrieval" | "tls";

export interface SettingCall {
  readonly kind: "call";
  readonly method: string;
  readonly call: Call;
  /** A pinned fingerprint, joined over all executions of the call. */
  text: Value | undefined;
}

/** The content of a slot on one path. */
export type LoginSetting = SettingCall | { readonly kind: "unset" | "untracked" };

/** The facts about the life cycle of connections and their network clients. */
export class ConnectionFacts {
  readonly clientByConnection = new Map<Cell, Client>();
  /** The client that was last passed to each object of another library. */
  readonly clientByUser = new Map<Client, Client>();
  /** Clients on which the sketch also calls `connect()` directly. */
  readonly directlyConnectedClients = new Set<Client>();
  readonly sessions = new Map<string, Session>();
  readonly takeovers = new Map<Expression, ClientTakeover>();
  /** The takeovers that break a database connection. */
  readonly clientConflicts = new Set<ClientTakeover>();
  /** Calls that close an open connection. */
  readonly closes = new Map<Call, { readonly connection: Cell; readonly entry: EntryPoint }>();
  readonly calls = new Map<Call, ConnectorCall>();
  readonly settingCalls = new Map<Call, SettingCall>();
  /** By the call of connect() or of a queue's begin(): the content of each slot, over all paths to the login. */
  readonly settingsAtLogin = new Map<Call, Record<LoginSettingSlot, Set<LoginSetting>>>();
  readonly expired = new Map<Cell, ExpiredUse>();
}
