// Typed remote procedure calls between threads. Arguments, results and errors are passed by structured clone.

import { type BirpcReturn, createBirpc } from "birpc";
import { getErrorMessage } from "./input-error";

/** The functions of the other side, each returning a promise. */
export type RpcProxy<Remote extends object> = BirpcReturn<Remote, object>;

/** A `Worker` or a `MessagePort`. */
export interface RpcPort {
  postMessage(message: unknown): void;
  on(event: "message", listener: (message: unknown) => void): unknown;
}

interface WorkerEvents {
  on(event: "error" | "exit", listener: (error: Error) => void): unknown;
}

/** Serves `handlers` on `port`, and returns the proxy of the other side's handlers. Calls have no timeout. */
export function createRpc<Remote extends object = object>(port: RpcPort, handlers: object = {}): RpcProxy<Remote> {
  return createBirpc<Remote, object>(handlers, {
    post: (message) => {
      try {
        port.postMessage(message);
      } catch (error) {
        // A DataCloneError is a DOMException, which would lose its message on the way to the caller.
        throw new Error(getErrorMessage(error));
      }
    },
    on: (listener) => void port.on("message", listener),
    timeout: -1,
    // `handlerName` is set if a result cannot be cloned. Returning true rejects the call instead of crashing the thread.
    onGeneralError: (_error, handlerName) => handlerName !== undefined,
  });
}

/** As `createRpc`. When `worker` exits, pending calls reject with its uncaught error, if any, and later calls reject too. */
export function connectWorker<Remote extends object>(
  worker: RpcPort & WorkerEvents,
  handlers: object = {},
): RpcProxy<Remote> {
  const proxy = createRpc<Remote>(worker, handlers);
  let exitError = new Error("The worker thread exited before it replied.");
  worker.on("error", (error) => {
    exitError = error;
  });
  worker.on("exit", () => proxy.$close(exitError));
  return proxy;
}
