// Test Connection (the doctor command): collects facts from the server, then runs each check on them.

import { getSecrets } from "../../sketch/secrets";
import { maskMessage } from "../../sql/mask";
import { chooseBoardUser, formatAccountScript } from "../accounts/least-privilege";
import { getHostsForNewAccount } from "./account-suggestions";
import { canMatchOtherAccount, isBoardAtClientAddress } from "./board-account";
import { CHECK_IDS, type CheckId, type CheckResult, type DoctorCheck, markUncertain } from "./check";
import { checkDatabase } from "./check-database";
import { checkGrants } from "./check-grants";
import { checkHandshake } from "./check-handshake";
import { checkHost } from "./check-host";
import { checkLogin } from "./check-login";
import { checkPlugin } from "./check-plugin";
import { checkAddress, checkNetwork } from "./check-route";
import { collectFacts } from "./collect-facts";
import type { DoctorFacts, DoctorRequest } from "./facts";
import { appendLoginDifferences } from "./login-differences";

const CHECKS: Readonly<Record<CheckId, (facts: DoctorFacts) => CheckResult>> = {
  address: checkAddress,
  network: checkNetwork,
  handshake: checkHandshake,
  login: withAccountUncertainty((facts) => appendLoginDifferences(facts, checkLogin(facts))),
  "auth-plugin": withAccountUncertainty(checkPlugin),
  host: checkHost,
  database: withAccountUncertainty(checkDatabase),
  grants: withAccountUncertainty(checkGrants),
};

/** Marks the result of `check` as uncertain if the board may match another account. */
function withAccountUncertainty(check: (facts: DoctorFacts) => CheckResult): (facts: DoctorFacts) => CheckResult {
  return (facts) => {
    const result = check(facts);
    if (result.status === "skip") return result;
    if (canMatchOtherAccount(facts)) return markUncertain(result, "The board may get another account: see Host.");
    // Without access to mysql.user, a rejection may apply to this computer only.
    const isOwn = result.status === "fail" && !facts.serverState?.accounts && !isBoardAtClientAddress(facts);
    return isOwn ? { ...result, unknown: true } : result;
  };
}

export interface Diagnosis {
  /** True if no check failed or was incomplete, and the login was tested. */
  readonly ok: boolean;
  readonly checks: readonly DoctorCheck[];
  /** Whether this computer logged in with the sketch's credentials, regardless of whether the board could. */
  readonly hasLoggedIn: boolean;
  /** The SQL for the least-privilege account of the sketch. */
  readonly accountSql: string;
  /** The fingerprint of the server's RSA key. */
  readonly serverKey: string | undefined;
}

/** Checks whether the board could log in and execute its queries. */
export async function diagnose(request: DoctorRequest): Promise<Diagnosis> {
  const facts = await collectFacts(request);
  const checks = CHECK_IDS.map((id): DoctorCheck => {
    const result = CHECKS[id](facts);
    return { id, ...result, message: maskMessage(result.message, getSecrets(request)) };
  });
  return {
    ok: checks.every(
      ({ id, status, isIncomplete }) => status !== "fail" && !isIncomplete && !(id === "login" && status === "skip"),
    ),
    checks,
    hasLoggedIn: facts.probe?.bestAttempt.verifiedLogin !== undefined,
    accountSql: formatAccountScript(
      chooseBoardUser(request.connectionOptions.login.user),
      getHostsForNewAccount(facts),
      facts.sketch,
    ),
    serverKey: facts.probe?.bestAttempt.key?.fingerprint,
  };
}
