import type { Analysis } from "../../extension/src/analysis/analysis";
import { planSetup } from "../../extension/src/server/setup/plan";
import { SetupProgress } from "../../extension/src/server/setup/progress";
import { describeFinishedRun, describeStoppedRun } from "../../extension/src/server/setup/report";
import { runSetup } from "../../extension/src/server/setup/run";
import { verifySetup } from "../../extension/src/server/setup/verify";
import { verifyServerLogin } from "../../extension/src/server/verify-login";
import { getSecrets } from "../../extension/src/sketch/secrets";
import type { TestServer } from "../testbed/database-server";
import { createLoopbackNetwork, createMemoryKeyStore } from "./loopback";

export interface SetupOptions {
  /** An account with the password boss-pw. Default: boss. */
  readonly admin?: string;
  readonly progress?: SetupProgress;
  readonly signal?: AbortSignal;
}

/** Runs Create the Table and Account without the editor's prompts and edits. */
export async function runSetupCommand(
  db: TestServer,
  scripts: readonly string[],
  analysis: Analysis,
  { admin = "boss", progress = new SetupProgress(), signal = new AbortController().signal }: SetupOptions = {},
) {
  const adminAccess = {
    address: { host: db.host, port: db.port },
    replaced: true,
    login: { user: admin, password: "boss-pw" },
    network: createLoopbackNetwork(),
    keys: createMemoryKeyStore(),
  };
  const steps = planSetup(scripts, analysis);
  const results = await runSetup(await verifyServerLogin(adminAccess, signal), steps, progress, signal);
  const stopped = describeStoppedRun(steps, results, getSecrets(analysis));
  const verification = stopped ? undefined : await verifySetup({ analysis, adminAccess, steps, results, signal });
  const outcome = stopped ?? describeFinishedRun(steps, results, verification);
  return { ...outcome, steps, results, adminAccess, keyEdits: verification?.keyEdits };
}
