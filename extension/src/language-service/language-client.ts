import { Worker } from "node:worker_threads";
import { connectWorker, type RpcProxy } from "../base/rpc";
import { getPackagePath } from "../project/package-root";
import type { LanguageService, SketchVersion } from "./language-service";
import type { RequestName, RequestSender } from "./requests";

interface WorkerConnection {
  readonly worker: Worker;
  readonly service: RpcProxy<LanguageService>;
  /** The input that the worker holds for each sketch key. */
  readonly sentInputs: Map<string, SketchVersion["input"]>;
}

/** Runs the language service in a worker thread, which starts with the first request and again after a crash. */
export class LanguageClient {
  private connection: WorkerConnection | undefined;

  /** Returns a function that sends requests about this version of the sketch that `sketchKey` identifies. */
  createRequestSender(sketchKey: string, { project, input }: SketchVersion): RequestSender {
    const sendRequest = (name: RequestName, ...args: readonly unknown[]): Promise<unknown> => {
      if (!this.connection || this.connection.service.$closed) this.connection = startWorker();
      const { service, sentInputs } = this.connection;
      const newVersion = sentInputs.get(sketchKey) === input ? undefined : { project, input };
      sentInputs.set(sketchKey, input);
      return service.handleRequest(sketchKey, newVersion, name, args);
    };
    return sendRequest as RequestSender;
  }

  dispose(): void {
    void this.connection?.worker.terminate();
  }
}

function startWorker(): WorkerConnection {
  const worker = new Worker(getPackagePath("dist", "analysis.worker.js"));
  return { worker, service: connectWorker<LanguageService>(worker), sentInputs: new Map() };
}
