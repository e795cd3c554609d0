// Entry point of the worker thread that `LanguageClient` starts.

import { parentPort } from "node:worker_threads";
import { createRpc } from "../base/rpc";
import { createLanguageService } from "./language-service";

if (parentPort) createRpc(parentPort, createLanguageService());
