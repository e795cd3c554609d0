// The messages between the sandbox and the process that hosts its server.

import type { Backend } from "./backend";

/** The server's only account. */
export const SANDBOX_USER = "sandbox";

/** The functions that the host process serves. */
export interface HostApi {
  startServer(backend: Backend, password: string): Promise<StartedServer | { readonly failure: string }>;
  cancelStatement(session: number): void;
}

export interface StartedServer {
  readonly port: number;
  /** Set when the server is a child process of the host. */
  readonly pid?: number;
  readonly directory?: string;
}

export interface RunningServer extends StartedServer {
  /** Only for the embedded server, which cannot receive a KILL while it is busy. */
  cancelStatement?(session: number): void;
  stop(): Promise<void>;
}
